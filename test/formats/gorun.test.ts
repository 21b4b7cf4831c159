// gorun's sections, with scripts of our own.
import fs from 'node:fs';
import { expect } from 'vitest';
import { test } from '../support/sandbox';

const UUID = 'github.com/google/uuid';
const section = (name, lines, prefix = '// ') =>
  `// ${name} >>>\n${lines.map((line) => `${prefix}${line}\n`).join('')}// <<< ${name}\n`;
const VERSION = `\npackage main\n\nimport (\n\t"fmt"\n\t"runtime/debug"\n\n\t_ "${UUID}"\n)\n\nfunc main() {\n\tinfo, _ := debug.ReadBuildInfo()\n\tfmt.Println(info.Deps[0].Version)\n}\n`;

test('the module, its variables and its folder of packages, through the shim', ({ box }) => {
  box.need('go');
  box.shims('gorun');
  const code =
    'package main\n\nimport (\n\t"fmt"\n\t"os"\n\n\t"example.org/own/tool_/words"\n\t"shared"\n)\n\nconst _ = `\n// go.sum >>>\n`\n\nfunc main() { fmt.Println(os.Args[0], words.Word, shared.Word, os.Getenv("GOFLAGS")) }\n\n';
  const module = section(
    'go.mod',
    ['module example.org/own', 'go 1.21', 'require shared v0.0.0', 'replace shared => ../shared'],
    '// :',
  );
  box.write(
    's/tool',
    `/// 2>/dev/null ; gorun "$0" "$@" ; exit $?\n\n${code}${module}${section('go.env', ['GOFLAGS=-tags=chosen'])}`,
  );
  box.write('s/tool_/words/words.go', '//go:build chosen\n\npackage words\n\nconst Word = "one"\n');
  box.write('shared/go.mod', 'module shared\n');
  box.write('shared/shared.go', 'package shared\n\nconst Word = "two"\n');
  expect(box.sh('s/tool')).toBe('s/tool one two ');
  box.write('s/tool_/words/words.go', 'package words\n\nconst Word = "new"\n');
  expect(box.polyrun('s/tool')).toBe('s/tool new two ');
  expect(box.polyrun('check', 's/tool') + box.polyrun('fmt', '--check', 's/tool')).toBe('');
  expect(box.fails(1, ['gorun', '-embed', 's/tool'])).toContain('not offered');

  const command = box.polyrun('eject', 's/tool', 'out').replace(/.*there, run: /, 'cd out && ');
  for (const folder of ['s', 'shared']) fs.rmSync(box.path(folder), { recursive: true });
  expect(box.sh(command)).toMatch(/ new two $/);
});

test('a workspace brings the modules that it uses', ({ box }) => {
  box.need('go');
  box.write('s/my lib/go.mod', 'module lib\nrequire deep v0.0.0\nreplace deep => ./deep\n');
  box.write('s/my lib/lib.go', '//go:build chosen\n\npackage lib\n\nimport "deep"\n\nconst Word = deep.Word\n');
  for (const folder of ['my lib/deep', 'old', 'new']) {
    box.write(`s/${folder}/go.mod`, `module ${folder.endsWith('deep') ? 'deep' : 'other'}\n`);
    box.write(
      `s/${folder}/a.go`,
      `package ${folder.endsWith('deep') ? 'deep' : 'other'}\n\nconst Word = "${folder}"\n`,
    );
  }
  const head =
    section('go.mod', ['module a', 'go 1.21', 'require other v0.0.0', 'replace other => ./old']) +
    section('go.work', ['go 1.21', 'use (', '\t.', '\t"my lib"', ')', 'replace other => ./new']) +
    section('go.env', ['GOFLAGS=-tags=chosen']);
  const code = 'package main\nimport ("fmt"; "lib"; "other")\nfunc main() { fmt.Println(lib.Word, other.Word) }\n';
  box.write('s/a.go', `${head}\n${code}`);
  expect([box.polyrun('s/a.go'), box.polyrun('check', 's/a.go')]).toEqual(['my lib/deep new', '']);
});

test('lock writes the sums into the script, and they are enforced', ({ box }) => {
  box.need('go');
  box.shims('gorun');
  box.write(
    'a.go',
    `#!/usr/bin/env gorun\n${section('go.mod', ['module a', 'go 1.21', 'require (', `\t${UUID} v1.3.0 // ids`, ')', `// replace ${UUID} => ../old`])}${VERSION}`,
  );
  expect(box.out(['./a.go'])).toBe('v1.3.0');
  expect(box.cached(['./a.go'])).toBe('v1.3.0');
  box.fails(1, ['polyrun', 'lock', '--check', 'a.go']);
  box.polyrun('lock', 'a.go');
  box.polyrun('lock', '--check', 'a.go');
  const locked = box.read('a.go');
  expect([box.list(), box.polyrun('a.go')]).toEqual([['a.go'], 'v1.3.0']);

  box.write('wrong.go', locked.replace(/(v1.3.0 h1:)..../, '$1AAAA'));
  expect(box.fails(1, ['gorun', 'wrong.go'])).toContain('checksum mismatch');
  box.write('lacking.go', locked.replace(/.*v1.3.0 h1:.*\n/, ''));
  expect(box.fails(125, ['polyrun', 'lacking.go'])).toContain('missing go.sum entry');

  box.polyrun('add', 'a.go', 'github.com/pkg/errors');
  expect(box.read('a.go')).toMatch(/\/\/ require github.com\/pkg\/errors v0.9.1\n[\s\S]*errors v0.9.1 h1:/);
  box.polyrun('remove', 'a.go', 'github.com/pkg/errors');
  expect(box.read('a.go')).toBe(locked);
  const [{ newest }] = box.json('outdated', '--json', 'a.go');
  box.polyrun('upgrade', 'a.go');
  expect([box.polyrun('a.go'), box.read('a.go').includes(`// \t${UUID} ${newest} // ids\n`)]).toEqual([newest, true]);
});

test('add gives a script its first section, and a section that is not closed is an error', ({ box }) => {
  box.need('go');
  box.write('a', `#!/usr/bin/env gorun\n${VERSION}`);
  box.polyrun('add', 'a', `${UUID}@v1.3.0`);
  expect([box.polyrun('a'), box.read('a').split('\n')[1]]).toEqual(['v1.3.0', '// go.mod >>>']);
  box.write('a', box.read('a').replace('<<<', ''));
  expect(box.fails(125, ['polyrun', 'a'])).toContain('a:2:1: the go.mod section is not closed');
});
