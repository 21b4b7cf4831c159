import { expect } from 'vitest';
import { SHEBANG, settle, test, withBlock } from '../../support/sandbox';
import { goLibrary, goMain, goModule, PRINTS_NIL_PANIC, PRINTS_PLACE, VENDORED, withCgo } from './programs';

const UUID = 'github.com/google/uuid';
const DEPS = `deps: [${UUID}@v1.3.0]`;

function writeAll(box, files) {
  box.need('go');
  for (const [name, text] of Object.entries(files)) box.write(name, text);
}

test.for(['_x.go', 'x_test.go', '-x.go', 'no extension', 'a;b/x.go'])(
  '%s sees its path, also as a copy',
  (name, { box }) => {
    box.need('go');
    for (const folder of ['one', 'two']) {
      const file = box.write(`${folder}/${name}`, (folder === 'one' ? '' : SHEBANG) + PRINTS_PLACE);
      expect(box.polyrun('--lang', 'go', file)).toBe(`${file} ${folder === 'one' ? 11 : 12}`);
    }
  },
);

test('a go.mod or go.work that appears or changes counts, and other files do not', ({ box }) => {
  writeAll(box, { 'cmd/a.go': SHEBANG + PRINTS_NIL_PANIC });
  expect(box.out(['cmd/a.go'])).toBe('false');
  box.write('go.mod', goModule('m', '1.20'));
  expect(box.out(['cmd/a.go'])).toBe('true');
  box.write('go.work', 'go 1.22\nuse .\n');
  expect(box.out(['cmd/a.go'])).toBe('false');
  box.write('cmd/other.go', 'broken');
  expect(box.cached(['cmd/a.go'])).toBe('false');
  expect(box.out(['cmd/a.go'], { env: { GOWORK: 'off' } })).toBe('true');
});

test('an edit in a vendor folder counts', ({ box }) => {
  writeAll(box, VENDORED);
  expect(box.polyrun('a.go')).toBe('one');
  box.write('vendor/example.com/lib/lib.go', goLibrary('two'));
  expect(box.polyrun('a.go')).toBe('two');
});

test("an edit of a cgo header or archive counts, although Go's own cache misses it", async ({ box }) => {
  box.need('cc', 'ar');
  const code = withCgo('#cgo LDFLAGS: -L${SRCDIR} -lw\n#include "v.h"\nint w(void);', 'C.V, C.w()');
  writeAll(box, { 'a.go': code, 'v.h': '#include "in/v.h"\n', 'in/v.h': '#define V 1\n' });
  const archive = (value) => box.sh(`echo 'int w(void) { return ${value}; }' > w.c; cc -c w.c; ar rc libw.a w.o`);
  archive(1);
  expect(box.polyrun('a.go')).toBe('1 1');
  box.write('in/v.h', '#define V 2\n');
  expect(box.polyrun('a.go')).toBe('2 1');
  archive(2);
  expect(box.polyrun('a.go')).toBe('2 2');
  await settle();
  box.polyrun('a.go');
  expect(box.cached(['polyrun', 'a.go'])).toBe('2 2');
});

test("an error in a cgo preamble is at the script's line", ({ box }) => {
  box.need('cc');
  writeAll(box, { 'sub/a.go': SHEBANG + withCgo('#include "none.h"', '1') });
  expect(box.fails(125, ['sub/a.go'])).toMatch(/^sub\/a\.go:7:/m);
});

test('a file that is added to an embedded glob counts', ({ box }) => {
  const top = '//go:embed "d (1)/*.txt"\nvar all embed.FS';
  const code = goMain(['embed'], 'names, _ := all.ReadDir("d (1)")\nfmt.Println(len(names))', top);
  writeAll(box, { 'a.go': code, 'd (1)/a.txt': '' });
  expect(box.polyrun('a.go')).toBe('1');
  box.write('d (1)/b.txt', '');
  expect(box.polyrun('a.go')).toBe('2');
});

const USES_LIB = goMain(['m/lib'], 'fmt.Println(lib.Word)');
const OWN_LIB = `lib/lib.go: ${JSON.stringify(goLibrary('1'))}`;

test.for([
  ['a go.mod that Go cannot load', { 'go.mod': 'broken', 'a.go': goMain([], 'fmt.Println(1)') }],
  [
    'a workspace that leaves its module out',
    { 'go.work': 'go 1.22\n', 'go.mod': goModule('m'), 'lib/lib.go': goLibrary('1'), 'a.go': USES_LIB },
  ],
  ['a module in files', { 'a.go': withBlock('// ', `files:\n  go.mod: module m\n  ${OWN_LIB}`, USES_LIB) }],
  ['a header in files', { 'a.go': withBlock('// ', 'files: {v.h: "#define V 1"}', withCgo('#include "v.h"', 'C.V')) }],
  [
    'embedded files in files',
    {
      'a.go': withBlock(
        '// ',
        'files: {d/v: "1"}',
        goMain(['_ "embed"'], 'fmt.Print(v)', '//go:embed d/v\nvar v string'),
      ),
    },
  ],
  [
    'deps and a package in files',
    { 'a.go': withBlock('// ', `${DEPS}\nfiles:\n  ${OWN_LIB}`, USES_LIB.replace('m/lib', 'polyrun-script/lib')) },
  ],
])('a script runs with %s, and is built once', ([, files], { box }) => {
  writeAll(box, files);
  expect(box.polyrun('a.go')).toBe('1');
  expect(box.run(['polyrun', '--verbose', 'a.go']).stderr).not.toContain('$ ');
});

test('a script with deps has its neighbours right in the temporary folder, and errors at its line', ({ box }) => {
  const code = goMain(['_ "embed"', UUID], 'fmt.Println(uuid.Nil.Version(), v)', '//go:embed v\nvar v string');
  writeAll(box, { 'a.go': withBlock('// ', DEPS, code), v: 'near' });
  expect(box.out(['./a.go'], { env: { TMPDIR: box.dir } })).toBe('VERSION_0 near');
  box.write('a.go', withBlock('// ', DEPS, 'package main\nfunc main() { none() }'));
  expect(box.fails(125, ['./a.go'])).toMatch(/^\.\/a\.go:6:15: undefined/m);
});

test('a broken module of a workspace is an error, and no other version of it is used', ({ box }) => {
  writeAll(box, {
    ...VENDORED,
    'go.work': 'go 1.22\nuse (\n.\n./lib\n)\n',
    'lib/go.mod': goModule('example.com/lib'),
    'lib/lib.go': 'package lib\nimport "none"\n',
  });
  expect(box.fails(125, ['polyrun', 'a.go'])).toContain('lib/lib.go:2');
});

test("a section is in the file's folder, and its errors are at the file's lines", ({ box }) => {
  writeAll(box, { jobs: `${SHEBANG}### go polyrun\n${PRINTS_PLACE}` });
  expect(box.out(['./jobs'])).toMatch(`${box.dir}/`);
  box.write('jobs', `${SHEBANG}### go polyrun\npackage main\nfunc main() { none() }\n`);
  expect(box.fails(125, ['./jobs'])).toMatch(/^\.\/jobs:4:15: undefined/m);
});

test('it builds with no HOME, with deps too', ({ box }) => {
  box.need('go');
  for (const name of ['HOME', 'XDG_CONFIG_HOME', 'GOCACHE', 'GOPATH', 'GOMODCACHE']) delete box.env[name];
  const code = 'package main\nfunc main() { print("ok") }';
  box.write('a.go', SHEBANG + code);
  box.write('b.go', withBlock('// ', 'deps: [golang.org/x/sys@v0.20.0]', code));
  for (const file of ['./a.go', './b.go']) expect(box.run([file])).toMatchObject({ status: 0, stderr: 'ok' });
  box.polyrun('cache', 'clean');
  expect(box.cacheFiles().filter((file) => /\.go(cache|path)/.test(file))).toEqual([]);
});

test('eject changes relative imports and no other text', ({ box }) => {
  const code = goMain(['"./lib"'], 'fmt.Println(lib.Word,\n"./lib")');
  writeAll(box, { 'a.go': code, 'lib/lib.go': goLibrary('one') });
  box.polyrun('eject', 'a.go', 'project');
  expect(box.out(['go', 'run', '.'], { cwd: 'project' })).toBe('one ./lib');
});

test.for([
  ["1 + // it's one\n2 // two; three", '3'],
  ['n := 1; n += 2; /* os.Exit( */ n', '3'],
  ['n := []int{1}; fmt.Println(n); n[0] *= 2', '[1]'],
])('eval reads %j as Go does', ([code, output], { box }) => {
  box.need('go');
  expect(box.polyrun('eval', '--lang', 'go', code)).toBe(output);
});

test('long comments, strings and runs of blank lines are read', ({ box }) => {
  const head = `${'// import "./none" /*\n'.repeat(40_000)}${'\n'.repeat(1_000_000)}`;
  writeAll(box, { 'a.go': head + goMain([], `fmt.Println(len("${'x'.repeat(12 << 20)}"))`) });
  expect(box.polyrun('a.go')).toBe(String(12 << 20));
});
