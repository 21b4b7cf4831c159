import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, installed, SHEBANG, scriptisto, test, withBlock } from '../support/sandbox';

test('--version and --help', ({ box }) => {
  expect(box.polyrun('--version')).toBe(`polyrun ${JSON.parse(box.read(`${installed.home}/package.json`)).version}`);
  expect(box.polyrun('--help')).toMatch(/\nScripts:\n {2}run [\s\S]*\nThe cache:\n[\s\S]*cache clean/);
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
  [2, ['--lang', 'python', '-d', 'tabulate'], 'SCRIPT is missing'],
  [2, ['add', 'a.sh'], 'DEP is missing'],
  [2, ['-v'], "'--verbose' shows what a build does, and '--version'"],
  [2, ['-e', '1+1'], 'polyrun eval'],
  [2, ['-z'], "'polyrun run --help' lists"],
  [2, ['-force', 'a.sh'], "did you mean '--force'?"],
  [2, ['--watch', 'a.sh'], 'polyrun watch SCRIPT'],
  [2, ['--with', 'six', 'a.sh'], '-d PACKAGE'],
  [2, ['--check', 'a.sh'], "write 'polyrun check'"],
  [2, ['--wrapper', ' ', 'a.sh'], '--wrapper needs a command'],
  [2, ['--wrapper', '"', 'a.sh'], 'unclosed quote'],
  [2, ['watch', 'test'], 'SCRIPT is missing'],
  [2, ['new', 'a.php'], 'does not say which template'],
  [125, ['new', 'a.sh'], 'already exists'],
  [125, ['r.php'], 'no recipe for .php files'],
  [125, ['types.ts'], `quote a value that starts with '@': "@types/node"`],
  [125, ['shell.sh'], 'put the whole value in single quotes'],
  [2, ['--wrapper', 'A=1 time', 'a.sh'], "start it with 'env'"],
  [2, ['shim', 'uninstall'], "did you mean 'remove'?"],
  [2, ['cache', 'get', 'a.sh', 'program'], "unknown name 'a.sh'"],
  [127, ['add', 'six', 'a.sh'], 'no such script: six\nhint: usage: polyrun add SCRIPT DEP...'],
  [127, ['watch', 'build', 'a.sh'], 'usage: polyrun watch [test|bench] SCRIPT'],
  [127, ['python', 'a.sh'], "leave out 'python'"],
  [127, ['init'], 'polyrun new'],
  [127, ['clean'], 'polyrun cache clean'],
  [127, ['--debug', 'build', 'a.sh'], 'a command comes first'],
  [127, ['--wrapper', 'absent-tool', 'a.sh'], 'absent-tool was not found'],
])('exit %i for polyrun %j', ([status, words, message], { box }) => {
  box.write('a.sh', 'echo hi');
  box.write('plain', 'hi');
  box.write('r.php', '<?php');
  box.write('shell.sh', withBlock('# ', 'run: "$CC" --version'));
  box.write('types.ts', withBlock('// ', 'deps: [@types/node]'));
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

test("new picks the template from a file's name, and a template's name still prints it", ({ box }) => {
  box.polyrun('new', 'tool.py');
  expect(box.read('tool.py')).toBe(`${box.polyrun('new', 'python')}\n`);
  box.write('mine/my.page.tex', 'mine\n');
  box.polyrun('template', 'import', 'mine/my.page.tex');
  expect(box.polyrun('new', 'my.page')).toBe('mine');
  box.polyrun('new', 'b.tex');
  expect(box.read('b.tex')).toBe('mine\n');
});

test('cache get and cache info take the options that choose a build', ({ box }) => {
  box.need('cc');
  box.write('a.c', cPrinting('KIND', '#ifdef __OPTIMIZE__\n#define KIND "fast"\n#else\n#define KIND "debug"\n#endif'));
  box.polyrun('build', 'a.c');
  expect(box.json('cache', 'info', '--json', '--debug', 'a.c').built).toBe(false);
  box.polyrun('build', '--debug', 'a.c');
  expect(box.out([box.polyrun('cache', 'get', '--debug', 'program', 'a.c')])).toBe('debug');
  expect(box.out([box.polyrun('cache', 'get', 'program', 'a.c')])).toBe('fast');
});

test.for([
  ['cc', 'a.c', withBlock('// ', 'flags: [-Wall]', 'int main(void) { int unused; }'), /^a\.c:5:\d+: warning: unused/m],
  ['cargo', 'a.rs', withBlock('// ', 'deps: [itoa]', 'fn main() { let x = 1; }'), /^warning: unused.*\n *--> a\.rs:5/],
  ['javac', 'A.java', 'class A {\npublic static void main(String[] a) { new Long(1); } }', /^A\.java:2: warning/],
  [
    'javac',
    'B.java',
    'class B { public static void main(String[] a) { new java.util.Stack().add(1); } }',
    /^Note: B\.java uses/,
  ],
  ['cc', 'jobs', `${SHEBANG}### c polyrun\n#warning look\nint main(void) {}\n`, /^jobs:3:\d+: warning/],
])("a run is silent, and build shows %s's warnings for %s", ([tool, name, text, warning], { box }) => {
  box.need(tool);
  box.write(name, text);
  expect(box.polyrun(name)).toBe('');
  for (const options of [[], ['--force']]) {
    const result = box.run(['polyrun', 'build', ...options, name]);
    expect(result).toMatchObject({ status: 0, stdout: '', stderr: expect.stringMatching(warning) });
    expect(result.stderr).not.toMatch(/Compiling|Finished|cargo fix|polyrun-v1/);
  }
});

test('--wrapper is given the program and its arguments, in every format and on a cached run', ({ box }) => {
  box.need('cc');
  box.write('wrap', '#!/bin/sh\nprintf "[%s]" "$1"; shift; exec "$@"\n');
  const scripts = {
    'a.c': `${SHEBANG}#include <stdio.h>\nint main(int n, char **v) { puts(v[1]); }\n`,
    'a.sh': 'echo "$1"',
    old: scriptisto('# ', 'script_src: a.sh\ntarget_bin: a.sh\ntarget_interpreter: sh', 'echo "$1"'),
    jobs: `${SHEBANG}### sh sh\necho "$1"\n`,
  };
  for (const [name, text] of Object.entries(scripts)) {
    box.write(name, text);
    const words = ['polyrun', '--wrapper', "./wrap 'a $b'", name, 'x y'];
    expect([box.out(words), box.cached(words), box.polyrun(name, 'z')]).toEqual(['[a $b]x y', '[a $b]x y', 'z']);
  }
});
