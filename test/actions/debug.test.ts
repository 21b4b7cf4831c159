// Each debugger is the real one, and is typed at as a person would: a line, once it has answered the last.
import { describe, expect } from 'vitest';
import { NODE_VERSIONS, useNode } from '../languages/node/versions';
import { SHEBANG, test, withBlock } from '../support/sandbox';

/** Each step is what to wait for, then what to type. */
async function converse(box, words, steps) {
  const run = box.start(['sh', '-c', 'exec polyrun "$@" 2>&1', 'sh', ...words]);
  for (const [wanted, line] of steps) {
    await run.sees(wanted);
    run.text.stdout = '';
    if (line !== undefined) run.child.stdin.write(`${line}\n`);
  }
  run.child.stdin.end();
  expect((await run.done).status).toBe(0);
}

test.for([
  ['cc', 'a.c', 'int main(void) {\n  int x = 6 * 7;\n  return x - 42;\n}'],
  ['rustc', 'a.rs', 'fn main() {\n  let x = 6 * 7;\n  std::process::exit(x - 42);\n}'],
  ['go', 'a.go', 'package main; func main() {\n  x := 6 * 7\n  _ = x - 42; print(x)\n}'],
])('gdb stops in the real source of a program that %s built', ([tool, name, code], { box }) => {
  box.need(tool, 'gdb');
  box.context.skip(tool === 'go' && box.run(['sh', '-c', 'command -v dlv']).status === 0, 'Delve would be chosen');
  box.write(`my dir/${name}`, `${SHEBANG}${code}\n`);
  const input = `break ${name}:4\nrun\nprint x\ninfo source\nshow args\n`;
  const { stdout } = box.run(['polyrun', 'debug', `my dir/${name}`, '--help', '$a'], { input });
  expect(stdout).toMatch(/\n4\t.*x - 42[\s\S]*\$1 = 42/);
  expect(stdout).toContain(`Located in ${box.path(`my dir/${name}`)}\n`);
  expect(stdout).toContain('"--help \\$a"');
});

test.for([['deps: [six]'], ['files: { six.py: "" }']])('pdb starts in the script, with %s', ([yaml], { box }) => {
  box.need('python3');
  box.write('a.py', withBlock('# ', yaml, 'import six, sys\nx = 6 * 7\nprint(sys.argv)'));
  box.write('cmd.py', 'raise SystemExit');
  const { stdout } = box.run(['polyrun', 'debug', 'a.py', 'a b', '-c'], { input: 'break 7\ncontinue\np x\nnext\n' });
  expect(stdout).toContain(`> ${box.path('a.py')}(7)<module>()\n-> print(sys.argv)\n(Pdb) 42\n`);
  expect(stdout).toContain("a.py', 'a b', '-c']");
});

test('jdb lists a script that is not in the folder of its package, and passes arguments whole', async ({ box }) => {
  box.need('jdb');
  const code =
    'package p.q;\nclass A { public static void main(String[] a) {\nint x = 6 * 7;\nSystem.out.println(a[0] + a[1]); } }';
  box.write('tool', withBlock('// ', 'lang: java', code));
  await converse(
    box,
    ['debug', 'tool', 'a "b\\', '@c'],
    [['> ', 'stop at p.q.A:8'], ['Deferring', 'run'], [/8 +System\.out/, 'print x'], ['x = 42', 'cont'], ['a "b\\@c']],
  );
});

test('node inspect stops in a script that has a package', async ({ box }) => {
  box.write('a.js', withBlock('// ', 'deps: [is-number]', 'const x = require("is-number")(1);\nconsole.log(x);'));
  await converse(
    box,
    ['debug', 'a.js'],
    [
      ['> 5 const x', 'next'],
      ['> 6 console', 'exec x'],
      ['true', '.exit'],
    ],
  );
});

describe.for([NODE_VERSIONS[1], NODE_VERSIONS.at(-1)])('on Node %s', (version) => {
  test.for(['2', 'await 2'])('TypeScript is stepped through as it is written, with %s', async (two, { box }) => {
    useNode(box, version);
    box.write('lib.ts', 'type T = number;\n\nexport function twice(n: T): T {\n  return n * 2;\n}\n');
    box.write(
      'a.ts',
      `${SHEBANG}interface A {\n}\nconst v: number = ${two};\nimport { twice } from './lib';\nconsole.log('is', twice(v));\n`,
    );
    await converse(
      box,
      ['debug', 'a.ts'],
      [
        [/ in a\.ts:\d[\s\S]*const v: number/, 'sb("lib.ts", 4)'],
        [/not loaded yet|return n/, 'cont'],
        [/lib\.ts:4[\s\S]*twice\(n: T\)/, 'exec n + 40'],
        ['42', 'cont'],
        [/is 4[\s\S]*has ended/, '.exit'],
      ],
    );
  });
});

test('a shell script is traced, and a script with no debugger says what to do', ({ box }) => {
  box.write('a.sh', 'echo "$1"');
  expect(box.run(['polyrun', 'debug', 'a.sh', 'hi'])).toMatchObject({ stdout: 'hi\n', stderr: '+ echo hi\n' });
  box.write('own', withBlock('# ', 'run: echo'));
  expect(box.fails(125, ['polyrun', 'debug', 'own'])).toContain('--wrapper');
  box.write('a.c', 'int main(void) {}');
  box.need('cc');
  box.polyrun('build', '--debug', 'a.c');
  const env = { PATH: box.pathWith('node') };
  expect(box.fails(127, ['polyrun', 'debug', 'a.c'], { env })).toContain('apt install gdb');
});
