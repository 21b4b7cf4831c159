import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, installed, SHEBANG, test } from '../support/sandbox';

test('--version and --help', ({ box }) => {
  expect(box.polyrun('--version')).toBe(`polyrun ${JSON.parse(box.read(`${installed.home}/package.json`)).version}`);
  expect(box.polyrun('--help')).toContain('cache clean');
  expect(box.fails(2, ['polyrun'])).toContain('Usage:');
});

test('every command has help with an example', ({ box }) => {
  const commands = [...box.polyrun('help').matchAll(/^ {2}([a-z]+(?: [a-z]+)?) {2}/gm)].map((match) => match[1]);
  expect(commands.length).toBeGreaterThan(9);
  for (const command of commands) {
    expect(box.polyrun(...command.split(' '), '--help')).toMatch(
      new RegExp(`Usage: polyrun ${command}[^]*Examples:\\n[^]*polyrun`),
    );
  }
});

test.for([
  [2, ['--forse', 'a.sh'], "did you mean '--force'?"],
  [2, ['--lang', 'rsut', 'a.sh'], "did you mean 'rust'?"],
  [2, ['--debug --force', 'a.sh'], 'env -S'],
  [2, ['--lang'], '--lang needs a value'],
  [2, ['build'], 'usage: polyrun build SCRIPT...'],
  [2, ['cache', 'claen'], "did you mean 'clean'?"],
  [2, ['cache', 'dir', 'x'], 'too many arguments'],
  [2, ['new', 'pyton'], "did you mean 'python'?"],
  [2, ['cache', 'get', 'progam', 'a.sh'], "did you mean 'program'?"],
  [125, ['cache', 'get', 'program', 'a.sh'], 'polyrun build a.sh'],
  [125, ['./plain'], 'cannot tell the language'],
  [125, ['new', 'c', 'a.sh'], 'already exists'],
  [126, ['./'], 'it is a folder'],
  [127, ['./none.c'], 'no such script'],
  [127, ['biuld'], "did you mean 'build'?"],
])('exit %i for polyrun %j', ([status, words, message], { box }) => {
  box.write('a.sh', 'echo hi');
  box.write('plain', 'hi');
  expect(box.fails(status, ['polyrun', ...words])).toContain(message);
  expect(box.read('a.sh')).toBe('echo hi');
});

test('build builds without running, and the cache commands describe it', ({ box }) => {
  box.need('cc');
  box.write('a.c', cPrinting('"hi"'));
  expect(box.json('cache', 'info', '--json', 'a.c')).toMatchObject({ built: false, language: 'c' });
  expect(box.polyrun('build', 'a.c')).toBe('');
  expect(box.out([box.polyrun('cache', 'get', 'program', 'a.c')])).toBe('hi');
  expect(box.polyrun('cache', 'info', 'a.c')).toMatch(/size: +\d+ KiB/);
  expect(box.polyrun('cache', 'ls')).toMatch(/build +c +\d+ KiB +just now +.*a\.c/);
  expect(box.polyrun('cache', 'dir')).toBe(box.cache);
});

test('--verbose and POLYRUN_VERBOSE show the commands and their output on standard error', ({ box }) => {
  box.need('cc');
  box.write('a.c', cPrinting('"hi"', '#warning look'));
  const first = box.run(['polyrun', '--verbose', 'a.c']);
  expect(first.stdout).toBe('hi\n');
  expect(first.stderr).toMatch(/\$ .*cc -O2[\s\S]*a\.c:3.*look/);
  box.out(['./a.c']);
  expect(box.run(['./a.c'], { env: { POLYRUN_VERBOSE: '1' } }).stderr).toContain('using ');
});

test('new lists its templates and takes aliases', ({ box }) => {
  expect(box.json('new', '--json')).toContainEqual(expect.objectContaining({ name: 'sh', installed: true }));
  box.polyrun('new', 'ts', 't');
  expect(fs.statSync(box.path('t')).mode & 0o100).toBe(0o100);
  expect(box.read('t').startsWith(SHEBANG)).toBe(true);
});

test('a script comes from standard input or a pipe, and is saved in the cache', ({ box }) => {
  const code = 'echo "$1"; cat "$POLYRUN_SCRIPT"';
  expect(box.out(['polyrun', '--lang', 'sh', '-', 'x'], { input: code })).toBe(`x\n${code}`);
  expect(box.sh(`echo piped | polyrun --lang sh <(echo cat)`)).toBe('piped');
  expect(box.entries('text')).toHaveLength(2);
});

test('build --out copies a program that outlives the cache, and replaces an earlier one', ({ box }) => {
  box.need('cc');
  for (const word of ['one', 'two']) {
    box.write('a.c', cPrinting(`"${word}"`));
    box.polyrun('build', 'a.c', '--out', 'dist/tool');
    box.polyrun('cache', 'clean');
    expect(box.out(['dist/tool'])).toBe(word);
  }
});

test.for([
  [2, ['a.c', '--out', 'link'], 'would overwrite'],
  [2, ['a.c', '--out', 'a.h'], 'would overwrite'],
  [2, ['a.c', '--out', '.'], 'not a regular file'],
  [2, ['a.c', 'a.sh', '--out', 'x'], 'one script'],
  [2, ['--out', 'a.sh', 'a.c'], 'would overwrite'],
  [2, ['a.c', '--out', '-'], 'path'],
  [125, ['a.c', '--out', 'a.sh/x'], 'cannot write a.sh/x'],
  [125, ['a.sh', '--out', 'x'], 'polyrun eject'],
])('exit %i for build %j, with nothing written', ([status, words, message], { box }) => {
  box.need('cc');
  const files = { 'a.c': cPrinting('W', '#include "a.h"'), 'a.h': '#define W "w"', 'a.sh': 'echo' };
  for (const [name, text] of Object.entries(files)) box.write(name, text);
  fs.symlinkSync('a.c', box.path('link'));
  expect(box.fails(status, ['polyrun', 'build', ...words])).toContain(message);
  expect(Object.fromEntries(box.list().map((name) => [name, box.read(name)]))).toEqual({
    ...files,
    link: files['a.c'],
  });
});

test.for([
  ['new'],
  ['doctor'],
  ['template ls'],
  ['template dir'],
  ['cache ls'],
  ['cache dir'],
  ['cache info a.sh'],
  ['cache get built a.sh'],
  ['explain a.sh'],
  ['section ls many'],
])('%s --json prints one JSON value', ([line], { box }) => {
  box.write('a.sh', 'echo');
  box.write('many', '### sh polyrun\necho\n');
  expect(box.json(...line.split(' '), '--json')).not.toBeNull();
});

test('a reader that has gone away is no error', ({ box }) => {
  box.write('many', '### sh polyrun\necho\n'.repeat(5000));
  expect(box.sh('set -o pipefail; polyrun section ls --json many | head -1')).toBe('[');
});

test('colour appears only on a terminal, and not with NO_COLOR', ({ box }) => {
  box.need('script');
  const onTerminal = (env) =>
    box.run(['script', '-qec', 'polyrun ./none.c', '/dev/null'], { env: { TERM: 'xterm', ...env } }).stdout;
  expect(onTerminal({ NO_COLOR: '' })).toContain('\x1b[');
  expect(onTerminal({ NO_COLOR: '1' })).toMatch(/^polyrun: no such script/);
  expect(box.fails(127, ['polyrun', './none.c'], { env: { NO_COLOR: '' } })).not.toContain('\x1b');
});

test.for([
  ['rustc', 'a.rs', 'fn main() { hex::encode(""); }', 'hex'],
  ['go', 'a.go', 'package main\nimport _ "example.com/x"\nfunc main() {}', 'example.com/x'],
  ['javac', 'A.java', 'import org.none.X;\nclass A { public static void main(String[] a) {} }', 'PACKAGE'],
  ['node', 'a.ts', "import x from '@none/x/y';\nconsole.log(x);", '@none/x'],
])('when %s lacks a package, the error has its line and says to add it', ([tool, name, code, wanted], { box }) => {
  box.need(tool);
  box.write(name, code);
  const message = box.fails(125, ['polyrun', name]);
  expect(message).toMatch(new RegExp(`${name}:[12]`));
  expect(message).toContain(`run: polyrun add ${name} ${wanted}\n`);
});

test('a piped script with no language is not called by its path in the cache', ({ box }) => {
  expect(box.fails(125, ['polyrun', '-'], { input: 'hi' })).toMatch(/a script from a pipe\nhint: pass --lang/);
});

test("the options in a script's shebang count for every command", ({ box }) => {
  box.wrapCompiler();
  box.write(
    'tool',
    '#!/usr/bin/env -S polyrun --lang c --debug\nint main(void) {\n#ifdef __OPTIMIZE__\nreturn 1;\n#endif\n}\n',
  );
  expect(box.polyrun('doctor', 'tool')).toContain('no problems');
  box.polyrun('build', 'tool');
  expect([box.out(['./tool']), box.polyrun('tool'), box.compiles]).toEqual(['', '', 1]);
});
