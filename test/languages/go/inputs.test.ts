import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { auditBuild } from '../../support/audit';
import { test, withBlock } from '../../support/sandbox';
import { goLibrary, goMain, goModule, VENDORED, withCgo } from './programs';

const PRINTS_V = goMain([], 'fmt.Println(v)', 'var v = "unset"');
const printsWord = (name) => goMain([name], 'fmt.Println(lib.Word)');
const cgoLibrary = (preamble, expression) =>
  `package lib\n\n/*\n${preamble}\n*/\nimport "C"\n\nvar Word = int(${expression})\n`;

function writeAll(box, files) {
  box.need('go');
  for (const [name, text] of Object.entries(files)) box.write(name, text);
}

function expectNoBuild(box, files) {
  writeAll(box, files);
  expect(box.json('explain', '--json', 'a.go').reasons).toEqual([]);
}

test('what `go env -w` writes counts, wherever its file is', ({ box }) => {
  writeAll(box, { 'a.go': PRINTS_V });
  const set = (value) => box.out(['go', 'env', '-w', `GOFLAGS=-ldflags=-X=main.v=${value}`]);
  expect(box.polyrun('a.go')).toBe('unset');
  set('one');
  expect(box.polyrun('a.go')).toBe('one');
  box.env.GOENV = box.path('go [env]');
  expect(box.polyrun('a.go')).toBe('unset');
  set('two');
  expect(box.polyrun('a.go')).toBe('two');
});

test('a toolchain that go switches to counts', ({ box }) => {
  writeAll(box, { 'a.go': PRINTS_V });
  const root = box.out(['go', 'env', 'GOROOT']);
  fs.mkdirSync(box.path('root'));
  for (const name of ['src', 'pkg', 'lib']) fs.symlinkSync(`${root}/${name}`, box.path(`root/${name}`));
  fs.symlinkSync(box.path('root/bin/go'), `${box.bin}/go1.99.0`);
  const install = (value) => {
    const settings = `GOTOOLCHAIN=local GOROOT='${box.path('root')}' GOFLAGS=-ldflags=-X=main.v=${value}`;
    box.write(
      'root/bin/go',
      `#!/bin/sh\nunset GOTOOLCHAIN_INTERNAL_SWITCH_VERSION\n${settings} exec '${root}/bin/go' "$@"\n`,
    );
  };
  box.env.GOTOOLCHAIN = 'go1.99.0+path';
  for (const value of ['one', 'two']) {
    install(value);
    expect(box.polyrun('a.go')).toBe(value);
  }
});

test('replacements, new sources and a nested go.mod count, and tests and other files do not', ({ box }) => {
  const use = (name) => goModule('m', '1.22', `require x.org/lib v0.0.0\nreplace x.org/lib => "./${name}"`);
  for (const name of ['one', 'two {*}'])
    writeAll(box, { [`${name}/go.mod`]: goModule('x.org/lib'), [`${name}/in/lib/l.go`]: goLibrary(name) });
  writeAll(box, { 'go.mod': use('two {*}'), 'a.go': printsWord('x.org/lib/in/lib') });
  expect(box.polyrun('a.go')).toBe('two {*}');
  box.write('go.mod', use('one'));
  expect(box.polyrun('a.go')).toBe('one');
  const others = ['l_test.go', '_l.go', '.l.go', 'l_windows.go', 'notes.txt'].map((name) => `one/in/lib/${name}`);
  expectNoBuild(box, Object.fromEntries([...others, 'b.go'].map((name) => [name, 'package lib'])));
  box.write('one/in/lib/my_test_of.go', 'package lib\nfunc init() { print("new") }');
  expect(box.run(['polyrun', 'a.go']).stderr).toBe('new');
  box.write('one/in/go.mod', goModule('other'));
  expect(box.fails(125, ['polyrun', 'a.go'])).toContain('x.org/lib/in/lib');
});

test('a package that appears earlier on GOPATH counts, and so does GOPATH', ({ box }) => {
  writeAll(box, { 'a.go': printsWord('lib'), 'two/src/lib/l.go': goLibrary('two') });
  Object.assign(box.env, { GO111MODULE: 'off', GOPATH: `${box.path('one')}:${box.path('two')}` });
  expect(box.polyrun('a.go')).toBe('two');
  box.write('one/src/lib/l.go', goLibrary('one'));
  expect(box.polyrun('a.go')).toBe('one');
  box.env.GOPATH = box.path('two');
  expect(box.polyrun('a.go')).toBe('two');
});

test('the files of -overlay and -modfile count', ({ box }) => {
  const overlay = (file) => JSON.stringify({ Replace: { 'lib/l.go': file } });
  writeAll(box, { 'go.mod': goModule('other'), 'alt.mod': goModule('m'), 'o.json': overlay('one.txt') });
  writeAll(box, { 'a.go': printsWord('m/lib'), 'lib/l.go': goLibrary('disk'), 'one.txt': goLibrary('one') });
  box.env.GOFLAGS = '-overlay=o.json -modfile=alt.mod';
  expect(box.polyrun('a.go')).toBe(box.out(['go', 'run', 'a.go']));
  box.write('one.txt', goLibrary('two'));
  expect(box.polyrun('a.go')).toBe('two');
  box.write('o.json', '{}');
  expect(box.polyrun('a.go')).toBe('disk');
  box.write('alt.mod', goModule('renamed'));
  box.fails(125, ['polyrun', 'a.go']);
  box.write('o.json', '{');
  expect(box.fails(125, ['polyrun', 'a.go'])).toContain('cannot read the overlay o.json');
});

test("a header of Go's assembler counts", ({ box }) => {
  writeAll(box, {
    'go.mod': goModule('m'),
    'a.go': printsWord('m/lib'),
    'lib/l.go': 'package lib\nvar Word int64\n',
    'lib/l.s': '#include "textflag.h"\n#include "../v.h"\nDATA ·Word(SB)/8, $V\nGLOBL ·Word(SB), NOPTR, $8\n',
  });
  for (const value of ['1', '2']) {
    box.write('v.h', `#define V ${value}\n`);
    expect(box.polyrun('a.go')).toBe(value);
  }
});

describe.for(['observed', 'not observed'])('cgo, %s', (road) => {
  /** A build that another script's `build` starts cannot be observed. */
  function run(box) {
    if (road === 'not observed') {
      box.write('outer', withBlock('# ', `build: cd '${box.dir}' && polyrun build a.go\nrun: "true"`));
      box.polyrun('--force', 'outer');
    }
    return box.polyrun('a.go');
  }

  test("an imported package's headers, libraries and pkg-config files count", ({ box }) => {
    box.need('cc', 'ar', 'pkg-config');
    const description = (n) =>
      `Name: w\nDescription: w\nVersion: 1\nCflags: -DP=${n} -I${box.dir}/first -isystem ${box.dir}/inc\nLibs: -L${box.dir}/ar -lw\n`;
    const archive = (n) =>
      box.sh(`echo 'int w(void) { return ${n}; }' > w.c; cc -c w.c; ar rc libw.a w.o`, { cwd: 'ar' });
    writeAll(box, {
      'go.mod': goModule('m'),
      'a.go': printsWord('m/lib'),
      'lib/l.go': cgoLibrary('#cgo pkg-config: w\nint value(void); int w(void);', 'C.value() + C.w() + C.P'),
      'lib/v.c': '#include "_cgo_export.h"\n#include <v.h>\nint value(void) { return V; }\n',
      'inc/v.h': '#define V 100\n',
      'pc/w.pc': description(1),
      'ar/w.c': '',
    });
    box.env.PKG_CONFIG_PATH = box.path('pc');
    archive(10);
    expect(run(box)).toBe('111');
    expectNoBuild(box, {
      'b.go': '',
      'lib/l_test.go': 'package lib',
      'lib/notes': '',
      'inc/other.h': '',
      'ar/libx.a': '',
    });
    box.write('inc/v.h', '#define V 200\n');
    expect(run(box)).toBe('211');
    box.write('first/v.h', '#define V 300\n');
    expect(run(box)).toBe('311');
    archive(20);
    expect(run(box)).toBe('321');
    box.write('pc/w.pc', description(2));
    expect(run(box)).toBe('322');
  });

  test('a file that the C assembler includes counts', ({ box }) => {
    box.need('cc');
    box.context.skip(process.platform !== 'linux', 'needs the names that symbols have on Linux');
    writeAll(box, {
      'go.mod': goModule('m'),
      'a.go': printsWord('m/lib'),
      'lib/l.go': cgoLibrary('extern char data;', 'C.data'),
      'lib/d.c': `__asm__(".data\\n.globl data\\ndata: .incbin \\"${box.path('byte')}\\"\\n.text");\n`,
    });
    for (const [text, value] of Object.entries({ A: '65', B: '66' })) {
      box.write('byte', text);
      expect(run(box)).toBe(value);
    }
  });
});

const WORKSPACE = {
  'go.work': 'go 1.22\nuse (\n.\n./other\n)\n',
  'go.mod': goModule('m'),
  'other/go.mod': goModule('x.org/other'),
  'other/lib/l.go': 'package lib\nimport _ "embed"\n//go:embed d/word\nvar Word string\n',
  'other/lib/d/word': 'one',
  'a.go': printsWord('x.org/other/lib'),
};

test.for([
  ['a script alone', { 'a.go': PRINTS_V, 'go.mod': goModule('m') }],
  ['a vendor folder', VENDORED],
  ['a workspace', WORKSPACE],
  ['cgo', { 'a.go': withCgo('#cgo CFLAGS: -I${SRCDIR}/inc\n#include "v.h"', 'C.V'), 'inc/v.h': '#define V 1\n' }],
])('the seal covers all that Go reads for %s', ([, files], { box }) => {
  box.need('cc');
  writeAll(box, files);
  // Go looks there for the standard library's packages too, but never takes one from there.
  auditBuild(box, 'a.go', { harmless: [/^vendor\/[^./]+(\/|$)/] });
});
