// `check` and `fmt`, with the real tools.
import fs from 'node:fs';
import { expect } from 'vitest';
import { lineOf, SAMPLES, writeSample } from '../support/samples';
import { SHEBANG, test, withBlock } from '../support/sandbox';

function check(box, ...names) {
  const { status, stdout, stderr } = box.run(['polyrun', 'check', ...names]);
  expect(stderr).toBe('');
  return { status, places: [...new Set(stdout.match(/^\S+:\d+(?=:\d+: )/gm))], stdout };
}

test.for(Object.keys(SAMPLES))('%s', (language, { box }) => {
  const sample = SAMPLES[language];
  const { name, script, sound, mistake } = sample;
  const header = writeSample(box, sample, name, script.replaceAll('\n', '\r\n'));
  const names = box.list();
  expect(check(box, name)).toMatchObject({ status: 0, stdout: '' });

  const before = box.read(name);
  expect(box.run(['polyrun', 'fmt', '--check', name])).toMatchObject({ status: 1, stdout: `would format ${name}\n` });
  expect(box.read(name)).toBe(before);
  expect(box.polyrun('fmt', name)).toBe(`formatted ${name}`);
  expect(box.read(name).slice(0, header.length)).toBe(header);
  expect(box.read(name)).toContain(sample.formatted);
  expect(box.read(name)).not.toMatch(/[^\r]\n/);
  expect(fs.statSync(box.path(name)).mode & 0o777).toBe(0o755);
  expect(box.polyrun('fmt', '--check', name)).toBe('');

  box.write(name, script.replace(sound, mistake));
  expect(check(box, name)).toMatchObject({ status: 1, places: [`${name}:${lineOf(script, sound) + 1}`] });
  const broken = script.replace(sound, `${sound}   (`);
  box.write(name, broken);
  expect(box.fails(125, ['polyrun', 'fmt', name])).toContain('left as it is');
  expect([box.read(name), box.list()]).toEqual([broken, names]);
});

test("the user's settings beside the script count", ({ box }) => {
  box.need('python3', 'shellcheck', 'shfmt', 'clang-format', 'rustfmt');
  box.write('d/ruff.toml', '[format]\nquote-style = "single"');
  box.write('d/pyrightconfig.json', '{"reportUnusedImport": "error"}');
  box.write('d/tsconfig.json', '{"compilerOptions": {"noUnusedLocals": true}}');
  box.write('d/.prettierrc', '{"semi": false}');
  box.write('d/.clang-format', 'IndentWidth: 8\nAllowShortFunctionsOnASingleLine: None');
  box.write('d/rustfmt.toml', 'hard_tabs = true');
  box.write('d/.editorconfig', '[*.sh]\nindent_style = space\nindent_size = 3');
  box.write('d/.shellcheckrc', 'disable=SC2086');
  const scripts = {
    'd/a.py': ['import os\n\nprint("a")\n', "print('a')"],
    'd/a.ts': ['const unused = 1;\n', '= 1\n'],
    'd/a.c': ['int main(void) { return 0; }\n', '\n        return'],
    'd/a.rs': ['fn main() { println!(); }\n', '\n\tprintln'],
    'd/a.sh': ['if true; then\necho $1\nfi\n', '\n   echo'],
  };
  for (const [name, [code]] of Object.entries(scripts)) box.write(name, SHEBANG + code);
  expect(check(box, 'd/a.py', 'd/a.ts', 'd/a.sh')).toMatchObject({ status: 1, places: ['d/a.py:2', 'd/a.ts:2'] });
  box.polyrun('fmt', ...Object.keys(scripts));
  for (const [name, [, wanted]] of Object.entries(scripts)) expect(box.read(name)).toContain(wanted);
});

test('warnings pass, nothing is run, and one bad script does not hide the next', ({ box }) => {
  box.need('cc', 'shellcheck');
  const touch = `touch '${box.path('ran')}'`;
  box.write('a.c', withBlock('// ', JSON.stringify({ setup: touch }), 'int main(void) { int unused; }'));
  box.write('b', withBlock('# ', JSON.stringify({ lang: 'bash', build: touch }), `${touch}\necho $1`));
  expect(check(box, 'a.c', 'b')).toMatchObject({ status: 0, places: ['a.c:5', 'b:6'] });
  expect(box.list()).not.toContain('ran');
  box.write('c.pl', '');
  const { status, stdout, stderr } = box.run(['polyrun', 'check', 'c.pl', 'a.c']);
  expect([status, stdout, stderr]).toEqual([
    125,
    expect.stringContaining('a.c:5:22: warning: '),
    expect.stringContaining('no checker for perl'),
  ]);
});

test('Rust: a frontmatter, and a manifest in a block comment', ({ box }) => {
  box.need('cargo', 'rustfmt');
  const code =
    'use std::io;\nuse std::env;\nfn main() { let _: u8 = (itoa::Buffer::new(), io::stdin(), env::args()); }\n';
  const headers = {
    'a.rs': `${SHEBANG}\n---\n[dependencies]\n\nitoa   = "1"\n---\n`,
    'b.rs': '#!/usr/bin/env rust-script\n/*!\n   ```cargo\n   [dependencies]\n   itoa   = "1"\n   ```\n*/\n',
  };
  for (const [name, header] of Object.entries(headers)) {
    box.write(name, header + code);
    expect(check(box, name)).toMatchObject({ status: 1, places: [`${name}:10`] });
    box.polyrun('fmt', name);
    expect(box.read(name)).toContain(`${header}use std::env;\nuse std::io;\n`);
  }
});

test('the sections of a tag-line file, and a manifest in the middle of a file', ({ box }) => {
  box.need('cc', 'go', 'clang-format');
  const go = 'package main\n\n//   --- polyrun\n//   flags:  []\n//   ---\n\nfunc main() {   missing() }\n';
  const text = `${SHEBANG}### c polyrun\nint main(void) {   return absent; }\n\n### txt\nas   it is\n### go polyrun\n${go}`;
  box.write('jobs', text);
  expect(check(box, 'jobs').places).toEqual([
    `jobs:${lineOf(text, 'absent') + 1}`,
    `jobs:${lineOf(text, 'missing') + 1}`,
  ]);
  box.polyrun('fmt', 'jobs');
  expect(box.read('jobs')).toBe(text.replaceAll('{   ', '{ '));
});

test('the templates are formatted and pass', ({ box }) => {
  box.need('go', 'cc', 'c++', 'cargo', 'python3', 'shellcheck', 'clang-format', 'rustfmt');
  const names = { go: 'a.go', c: 'a.c', cpp: 'a.cpp', rust: 'a.rs', python: 'a.py', node: 'a.js', typescript: 'a.ts' };
  for (const [template, name] of Object.entries(names)) box.run(['polyrun', 'new', template, name]);
  expect(check(box, ...Object.values(names))).toMatchObject({ status: 0, stdout: '' });
  expect(box.polyrun('fmt', '--check', ...Object.values(names))).toBe('');
});

test('fmt loses no tag line, and makes no tag line or manifest of a comment', ({ box }) => {
  box.need('shfmt', 'python3');
  const jobs = `${SHEBANG}### sh polyrun\n### sh polyrun\necho   a\n`;
  box.write('jobs', jobs);
  box.polyrun('fmt', 'jobs');
  expect(box.read('jobs')).toBe(jobs.replace('   ', ' '));
  const scripts = { more: `${jobs}  ### py is next\n`, 'a.py': '#/// script\n#dependencies = ["a"]\n#///\n' };
  for (const [name, text] of Object.entries(scripts)) {
    box.write(name, text);
    expect(box.fails(125, ['polyrun', 'fmt', name])).toContain('of a comment');
    expect(box.read(name)).toBe(text);
  }
});

test('shfmt names the line of a mistake', ({ box }) => {
  box.need('shfmt');
  box.write('a.sh', `${SHEBANG}echo )\n`);
  expect(box.fails(125, ['polyrun', 'fmt', 'a.sh'])).toContain('a.sh:2:');
});

test("errors are found in any folder, and those of C's preprocessor have a place", ({ box }) => {
  box.need('python3', 'cc');
  const scripts = { 'a?/a.py': 'print(absent)\n', 'node_modules/a.ts': 'absent;\n', 'a.c': '#if 1\n' };
  for (const [name, code] of Object.entries(scripts)) box.write(name, SHEBANG + code);
  const names = Object.keys(scripts);
  expect(check(box, ...names)).toMatchObject({ status: 1, places: names.map((name) => `${name}:2`) });
});

test('scripts that run well have no errors', ({ box }) => {
  box.need('cc', 'cargo');
  box.write('a.js', 'export const text = "data:,{}";');
  box.write(
    'a',
    withBlock('// ', 'lang: node', "import { text } from './a.js';\n(await (await fetch(text)).json()).x;"),
  );
  box.write('d.js', `${SHEBANG}if (require.main) return;\n`);
  box.write('b.rs', 'pub fn f() {}');
  box.write('b', withBlock('// ', 'lang: rust', 'mod b;\nfn main() { b::f() }'));
  box.write('c.c', withBlock('// ', 'flags: [-Werror, -MD]', 'int main(void) { int unused; }'));
  expect(check(box, 'a', 'b', 'c.c', 'd.js')).toMatchObject({ status: 0, places: ['c.c:5'] });
  box.write('c.c', box.read('c.c').replace('-MD', '-Wall'));
  expect(check(box, 'c.c').status).toBe(1);
});

test('Rust without a main keeps the indents that rustfmt does not set', ({ box }) => {
  box.need('rustfmt');
  const text = `${SHEBANG}#[rustfmt::skip]\nlet a = [\n    "b\n    c",\n];\n`;
  box.write('a.rs', text);
  box.polyrun('fmt', 'a.rs');
  expect(box.read('a.rs')).toBe(text);
});
