import fs from 'node:fs';
import { expect } from 'vitest';
import { test as base, scriptisto, settle } from '../support/sandbox';

const test = base.extend({
  box: async ({ box }, use) => {
    box.shims('scriptisto');
    await use(box);
  },
});
const C = 'script_src: main.c\nbuild_cmd: cc main.c -o script';
const printing = (text) => `#include <stdio.h>\nint main(void) { puts("${text}"); }`;
const SH = 'script_src: a.sh\ntarget_bin: a.sh\ntarget_interpreter: sh -e';
const folderOf = (box, script) => box.out(['scriptisto', 'cache', 'get', 'cache_path', script]);

test('a script is built once, judged by content, and then run without Node', ({ box }) => {
  box.wrapCompiler();
  const file = box.write('my a.c', scriptisto('// ', C, printing('1')));
  expect([box.out([file]), box.polyrun(file), box.out(['scriptisto', 'my a.c'])]).toEqual(['1', '1', '1']);
  fs.utimesSync(file, 4e9, 4e9);
  expect([box.cached([file]), box.compiles]).toEqual(['1', 1]);
  for (const text of ['2', '1']) {
    fs.utimesSync(box.write(file, scriptisto('// ', C, printing(text))), 1, 1);
    expect(box.out([file])).toBe(text);
  }
  fs.rmSync(`${folderOf(box, file)}/script`);
  expect([box.out([file]), box.compiles]).toEqual(['1', 4]);
  box.write(file, scriptisto('// ', C, 'oops'));
  expect(box.fails(1, ['./my a.c'])).toContain('./my a.c:6:1');
  expect(box.fails(125, ['polyrun', './my a.c'])).toContain('./my a.c:6:1');
});

test('parallel cold runs build once', async ({ box }) => {
  box.wrapCompiler();
  box.write('a.c', scriptisto('// ', C, printing('1')));
  const results = await Promise.all(Array.from({ length: 6 }, () => box.start(['./a.c']).done));
  expect([results.map(({ stdout }) => stdout).join(''), box.compiles]).toEqual(['1\n'.repeat(6), 1]);
});

test('the prefix rule, several blocks, line 1 and the variables', ({ box }) => {
  const lines = [
    '#!/usr/bin/env scriptisto',
    '# Prose may mention scriptisto-begin markers.',
    'echo "$0|$1|$SCRIPTISTO_CACHE_DIR|${SCRIPTISTO_SOURCE-}"; head -1 "$0"; cat "${0%/*}/../last" "${0%/*}/../made"; exit',
    '§ scriptisto-begin and more',
    'xx script_src: ./deep/a.sh',
    'x',
    '   replace_shebang_with: "#  first"',
    '§ scriptisto-end here',
    '#scriptisto-begin',
    '#target_bin: link',
    '#target_interpreter: " sh  -u"',
    '#build_in_script_dir: true',
    '#build_cmd: echo "|$PWD|$SCRIPTISTO_SOURCE|$SCRIPTISTO_SOURCE_DIR" > "$SCRIPTISTO_CACHE_DIR/made"; ln -sf deep/a.sh "$SCRIPTISTO_CACHE_DIR/link"',
    '#files:',
    '# - {path: deep/a.sh, content: loses}',
    '# - path: last',
    '#   content: |',
    '#     no line end',
  ];
  const file = box.write('d/tool.x', lines.join('\r\n'));
  const folder = folderOf(box, file);
  expect(folder).toMatch(/\/tool\.x$/);
  expect(box.out(['scriptisto', file, '--help'])).toBe(
    `${folder}/deep/a.sh|--help|${folder}|\n#  first\nno line end|${box.path('d')}|${file}|${box.path('d')}`,
  );
  expect(box.list('d')).toEqual(['tool.x']);
});

test('line 1 is kept if it is no shebang, and a text target without one goes to sh', ({ box }) => {
  box.write('a', scriptisto('# ', 'script_src: script\nbuild_cmd: chmod +x script').replace(/.*/, 'echo first'));
  expect(box.polyrun('./a')).toBe('first');
});

test('build_once_cmd survives edits, and is repeated for a new manifest or a full build', ({ box }) => {
  const manifest = `${SH}\nbuild_once_cmd: printf o >> log\nbuild_cmd: printf b >> log; echo said`;
  const write = (extra, code = '') =>
    box.write('a', scriptisto('# ', manifest + extra, `cat "$SCRIPTISTO_CACHE_DIR/log" #${code}`));
  write('\nfiles: [{path: old, content: x}]');
  expect(box.out(['./a'])).toBe('ob');
  write('\nfiles: [{path: old, content: x}]', 'edited');
  expect(box.out(['./a'])).toBe('obb');
  expect(box.out(['./a'], { env: { SCRIPTISTO_BUILD: 'source' } })).toBe('obbb');
  expect(box.out(['./a'], { env: { SCRIPTISTO_BUILD: 'source' } })).toBe('obbbb');
  expect(box.out(['./a'], { env: { SCRIPTISTO_BUILD: 'full' } })).toBe('obbbbob');
  expect(box.fails(1, ['./a'], { env: { SCRIPTISTO_BUILD: 'x' } })).toContain("'source' or 'full'");
  write('');
  expect(box.run(['./a'], { env: { SCRIPTISTO_BUILD_LOGS: '' } })).toMatchObject({
    stdout: 'obbbbobob',
    stderr: 'said\n',
  });
  expect(box.list(folderOf(box, 'a'))).toEqual(['a.sh', 'log']);
  expect(box.run(['scriptisto', 'build', 'a'], { env: { SCRIPTISTO_BUILD: 'full' } })).toMatchObject({
    stdout: '',
    stderr: '',
  });
  expect(box.run(['scriptisto', 'build', '-b', 'source', 'a'])).toMatchObject({ stdout: '', stderr: 'said\n' });
});

test.for([
  [
    'python3',
    'target_bin: a.py\nscript_src: a.py',
    'python3 -m venv --without-pip .',
    'build_cmd: bin/python -m py_compile a.py\ntarget_interpreter: python3',
    '# ',
    (n) => `print(${n})`,
    'pyvenv.cfg',
  ],
  [
    'npm',
    'target_bin: a.js\nscript_src: a.js',
    'npm install --silent --prefix . is-number@7',
    'target_interpreter: node',
    '// ',
    (n) => `require('is-number'); console.log(${n})`,
    'node_modules/is-number/index.js',
  ],
  [
    'go',
    'script_src: a.go\nfiles: [{path: go.mod, content: "module a\\nrequire github.com/google/uuid v1.6.0"}]',
    'go mod tidy',
    'build_cmd: go build -o script a.go',
    '// ',
    (n) => `package main\nimport ("fmt"; _ "github.com/google/uuid")\nfunc main() { fmt.Println(${n}) }`,
    'go.sum',
  ],
])('what %s installs once survives an edit', ([tool, head, once, rest, prefix, code, file], { box }) => {
  box.need(tool);
  const times = [1, 2].map((n) => {
    box.write('a', scriptisto(prefix, `${head}\nbuild_once_cmd: ${once}\n${rest}`, code(n)));
    expect(box.out(['./a'])).toBe(String(n));
    return fs.statSync(`${folderOf(box, 'a')}/${file}`).ctimeMs;
  });
  expect(times[1]).toBe(times[0]);
});

test('extra_src_paths count by content, removals too', async ({ box }) => {
  box.write(
    'a',
    scriptisto(
      '# ',
      `${SH}\nextra_src_paths: [lib, none]\nbuild_cmd: cat "$SCRIPTISTO_SOURCE_DIR"/lib/* > all`,
      'cat "$SCRIPTISTO_CACHE_DIR/all"',
    ),
  );
  box.write('lib/1', 'a');
  box.write('lib/2', 'b');
  expect(box.out(['./a'])).toBe('ab');
  fs.rmSync(box.path('lib/1'));
  expect(box.out(['./a'])).toBe('b');
  await settle();
  box.out(['./a']);
  expect(box.cached(['./a'])).toBe('b');
});

test('a misspelt key is pointed out, and the script still runs', ({ box }) => {
  box.write('a', scriptisto('# ', `${SH}\nbuild_cnd: true`, 'echo ran'));
  expect(box.run(['./a'])).toMatchObject({
    stdout: 'ran\n',
    stderr: expect.stringMatching(/a:6: .*did you mean 'build_cmd'/),
  });
});

test.for([
  ['build_cmd: true', "a:3:3: the manifest needs 'script_src'"],
  ['script_src: ../a', 'a:3:15: '],
  ['script_src: a\nfiles: [{path: /tmp/a, content: x}]', 'inside the build folder'],
  ['script_src: a\nscript_src: b', 'given twice'],
  ['script_src: a\nbuild_cmd: true', 'left no ./script to run'],
  ['script_src: a\ntarget_interpreter: sh', 'left no ./script to run'],
  ['script_src: a\nbuild_cmd: exit 9', 'exited with status 9'],
])('%j fails, also under build', ([yaml, message], { box }) => {
  box.write('a', scriptisto('# ', yaml));
  expect(box.fails(1, ['./a'])).toContain(message);
  expect(box.fails(1, ['scriptisto', 'build', './a'])).toContain(message);
});

test('the cache commands, also for a script that is gone', ({ box }) => {
  box.write('a', scriptisto('# ', SH));
  box.out(['./a']);
  const folder = folderOf(box, './a');
  expect(box.out(['scriptisto', 'cache', 'info', './a'])).toMatch(
    new RegExp(`^cache_path: {10}${folder}\ndir_size: {12}\\S+ KiB$`),
  );
  expect(box.fails(1, ['scriptisto', 'cache', 'get', 'x', './a'])).toContain('cache_path, dir_size');
  fs.rmSync(box.path('a'));
  expect(box.out(['scriptisto', 'cache', 'clear', './a'])).toBe('');
  expect(fs.existsSync(folder)).toBe(false);
  expect(box.fails(2, ['scriptisto', 'cache', 'info'])).toContain('usage:');
  expect(box.fails(2, ['scriptisto'])).toContain('Usage:');
  expect(box.out(['scriptisto', 'template', '--help'])).toContain('template import FILE');
});

test("scriptisto's templates, which polyrun finds too", ({ box }) => {
  const own = (...words) => box.out(['scriptisto', ...words]);
  box.write('../config/scriptisto/templates/folder/x', '');
  expect(own('template', 'import', box.write('c.h', 'mine\n'))).toBe('');
  expect(own('template', 'list')).toMatch(
    /^\+-+\+-+\+-+\+\n\| Template Name +\| Custom \| Extension \|\n\+=[\s\S]*\| c +\| yes +\| \.h /,
  );
  expect([own('new', 'c'), box.polyrun('new', 'c')]).toEqual(['mine\n', 'mine']);
  expect(box.out(['scriptisto', 'template', 'edit', 'c'], { env: { VISUAL: 'true' } })).toContain(
    'Nothing was changed',
  );
  expect(own('template', 'delete', 'c')).toBe('');
  for (const words of [
    ['template', 'rm', 'c'],
    ['new', 'nope'],
  ])
    expect(box.run(['scriptisto', ...words])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/built in|Template Name/),
    });
  expect(own('new', 'docker-c')).toContain('container:');
});

test("the user's templates shadow the built-in ones", ({ box }) => {
  const builtIn = box.polyrun('template', 'show', 'sh');
  const edit = (VISUAL) => box.run(['polyrun', 'template', 'edit', 'sh'], { env: { VISUAL, TMPDIR: box.root } });
  expect(edit('false').status).toBe(125);
  expect(edit('sed -i s/Hello/Ahoy/').status).toBe(0);
  expect(box.list(box.polyrun('template', 'dir'))).toEqual(['sh.sh']);
  box.polyrun('new', 'sh', 't');
  expect(box.out(['./t'])).toBe('Ahoy, world!');
  box.polyrun('template', 'import', box.write('sh.txt', 'other'));
  expect(box.json('template', 'ls', '--json').filter(({ origin }) => origin === 'user')).toMatchObject([
    { name: 'sh' },
  ]);
  box.polyrun('template', 'rm', 'sh');
  expect(box.polyrun('new', 'sh')).toBe(builtIn);
  expect(box.fails(125, ['polyrun', 'template', 'rm', 'sh'])).toContain('built in');
});
