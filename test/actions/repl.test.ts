// In each case the script's own code is unfinished, and is not run.
import { describe, expect } from 'vitest';
import { NODE_VERSIONS, useNode } from '../languages/node/versions';
import { test, withBlock } from '../support/sandbox';

function typed(box, words, ...lines) {
  const result = box.run(['polyrun', 'repl', ...words], { input: `${lines.join('\n')}\n` });
  expect(result.status, result.stderr).toBe(0);
  return result.stdout;
}

test("Python's prompt has the packages, the files and the neighbours", ({ box }) => {
  box.need('python3');
  box.write('s/near.py', 'X = 1');
  box.write('s/a.py', withBlock('# ', 'deps: [six==1.16.0]\nfiles: { own.py: "X = 2" }', 'def unfinished('));
  expect(typed(box, ['s/a.py'], 'import six, near, own', 'six.__version__, near.X, own.X')).toBe("('1.16.0', 1, 2)\n");
  expect(box.list('s')).toEqual(['a.py', 'near.py']);
});

describe.for(NODE_VERSIONS)('on Node %s', (version) => {
  test('the prompt imports as the script would, and takes TypeScript', ({ box }) => {
    useNode(box, version);
    box.write('s/near.ts', 'export const near: number = 40;');
    for (const name of ['s/a.ts', 's/a.js']) box.write(name, withBlock('// ', 'deps: [is-number]', 'function ('));
    const lines = ['import isNumber from "is-number"', 'import { near as n } from "./near"', 'function f(x: number) {'];
    const rest = ['return x + 2 }', 'let = = 1', '{ a: f(n), b: isNumber(1) }'];
    expect(typed(box, ['s/a.ts'], ...lines, ...rest)).toMatch(/SyntaxError[\s\S]*\{ a: 42, b: true \}/);
    expect(typed(box, ['s/a.js'], '[require("is-number")(1)]')).toContain('[ true ]');
  });
});

test("Ctrl-C at Node's prompt ends a loop, and not the prompt", async ({ box }) => {
  box.need('script');
  box.write('a.js', '');
  const run = box.start(['script', '-qec', 'exec polyrun repl a.js', '/dev/null']);
  const steps = [
    ['> ', 'console.log(6 * 700); for (;;);\r'],
    ['4200', '\x03'],
    ['interrupted', '.exit\r'],
  ];
  for (const [wanted, keys] of steps) {
    await run.sees(wanted);
    run.child.stdin.write(keys);
  }
  expect((await run.done).status).toBe(0);
});

test('JShell has the jars', ({ box }) => {
  box.need('jshell', 'mvn');
  box.write('A.java', '//DEPS info.picocli:picocli:4.7.6\nclass {');
  expect(typed(box, ['A.java'], 'System.out.println("is " + picocli.CommandLine.VERSION)')).toContain('is 4.7.6');
});

test('another language has no prompt', ({ box }) => {
  box.write('a.c', '');
  expect(box.fails(2, ['polyrun', 'repl', 'a.c'])).toContain('it is for java, python, node, typescript');
});
