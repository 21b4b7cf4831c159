import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../support/sandbox';

// `main` prints what `neighbour` gives; `broken` has its error on line 3, counting the shebang.
const LANGUAGES = [
  {
    name: 'c',
    tool: 'cc',
    file: 'a.c',
    neighbour: ['lib.h', '#define WORD "ONE"\n'],
    main: '#include <stdio.h>\n#include "lib.h"\nint main(void) { puts(WORD); }',
    broken: 'int main(void) {\n  return nothing;\n}',
  },
  {
    name: 'cpp',
    tool: 'c++',
    file: 'a.cpp',
    neighbour: ['../lib.hpp', '#define WORD "ONE"\n'],
    main: '#include <cstdio>\n#include "../lib.hpp"\nint main() { std::puts(WORD); }',
    broken: 'int main() {\n  return nothing;\n}',
  },
  {
    name: 'rust',
    tool: 'rustc',
    file: 'a.rs',
    neighbour: ['lib/mod.rs', 'pub const WORD: &str = "ONE";\n'],
    main: 'mod lib;\nfn main() { println!("{}", lib::WORD); }',
    broken: 'fn main() {\n  nothing();\n}',
  },
  {
    name: 'go',
    tool: 'go',
    file: 'a.go',
    neighbour: ['lib/lib.go', 'package lib\nconst Word = "ONE"\n'],
    main: 'package main\nimport ("fmt"\n"./lib")\nfunc main() { fmt.Println(lib.Word) }',
    broken: 'package main\nfunc main() { nothing() }',
  },
  {
    name: 'java',
    tool: 'javac',
    file: 'a.java',
    neighbour: ['Lib.java', 'class Lib { static final String WORD = "ONE"; }\n'],
    main: '// class Wrong\nclass Helper {}\npublic class Tool { public static void main(String[] a) { System.out.println(Lib.WORD); } }',
    broken: 'public class Tool {\n  int x = nothing;\n}',
  },
  {
    name: 'python',
    tool: 'python3',
    file: 'a.py',
    neighbour: ['lib.py', 'WORD = "ONE"\n'],
    main: 'import sys\nsys.dont_write_bytecode = True\nimport lib\nprint(lib.WORD)',
  },
  {
    name: 'node',
    tool: 'node',
    file: 'a.js',
    neighbour: ['lib.js', 'exports.word = "ONE";\n'],
    main: 'console.log(require("./lib").word);',
  },
  {
    name: 'node',
    tool: 'node',
    file: 'b.js',
    neighbour: ['lib.mjs', 'export const word = "ONE";\n'],
    main: 'import { word } from "./lib.mjs";\nconsole.log(await word);',
  },
  {
    name: 'typescript',
    tool: 'node',
    file: 'a.ts',
    neighbour: ['lib.ts', 'export const word: string = "ONE";\n'],
    main: 'import { word } from "./lib.ts";\nconsole.log(word as string);',
    broken: 'let a = 1;\nlet b: = 2;',
  },
  {
    name: 'sh',
    tool: 'sh',
    file: 'a.sh',
    neighbour: ['lib.sh', 'word=ONE\n'],
    main: '. "$POLYRUN_SCRIPT_DIR/lib.sh"\necho "$word"',
  },
];

describe.for(LANGUAGES)('$name ($file)', ({ name, tool, file, neighbour, main, broken }) => {
  test('the template works with no extension, and with a foreign one', ({ box }) => {
    box.need(tool);
    expect(box.sh(`polyrun new ${name} > t && chmod +x t && ./t`)).toBe('Hello, world!');
    box.polyrun('new', name, '1 odd-name.txt');
    expect(box.out(['./1 odd-name.txt', 'a b', 'c'])).toBe('Hello, a b!\nHello, c!');
    expect(box.cached(['./t', 'again'])).toBe('Hello, again!');
  });

  test('a plain source finds its neighbour through a link, and follows its edits', ({ box }) => {
    box.need(tool);
    box.write(`real dir/in/${file}`, `${SHEBANG}${main}\n`);
    const lib = box.write(`real dir/in/${neighbour[0]}`, neighbour[1]);
    fs.symlinkSync(box.path(`real dir/in/${file}`), box.path('tool'));
    const before = box.list('real dir/in');
    expect(box.out(['./tool'])).toBe('ONE');
    box.write(lib, neighbour[1].replace('ONE', 'TWO'));
    expect(box.out(['./tool'])).toBe('TWO');
    expect(box.list('real dir/in')).toEqual(before);
  });

  if (!broken) return;

  test("a compile error names the script's path and line, every time", ({ box }) => {
    box.need(tool);
    box.write(`sub/${file}`, `${SHEBANG}${broken}\n`);
    for (const _ of [1, 2]) {
      const error = box.fails(125, [`sub/${file}`]);
      expect(error).toContain(`sub/${file}:3`);
      expect(error).not.toContain(box.cache);
    }
    expect(box.entries()).toEqual([]);
  });
});

test.for([
  ['a.sh', '# ', 'echo "$0"', () => './a.sh'],
  ['a.py', '# ', 'import os\nprint(os.path.abspath(__file__))', (box) => box.path('a.py')],
  [
    'a.js',
    '// ',
    'console.log(process.argv[1] === __filename && require.main === module && __filename)',
    (box) => box.path('a.js'),
  ],
  [
    'a.mjs',
    '// ',
    'console.log(import.meta.url, process.argv[1])',
    (box) => `file://${box.path('a.mjs')} ${box.path('a.mjs')}`,
  ],
  [
    'a.ts',
    '// ',
    'console.log(import.meta.url, process.argv[1])',
    (box) => `file://${box.path('a.ts')} ${box.path('a.ts')}`,
  ],
])('%s sees its own path, also when a copy runs', ([file, prefix, code, expected], { box }) => {
  box.need('python3');
  for (const blockPrefix of [prefix, '']) {
    box.write(file, withBlock(blockPrefix, 'flags: []', code));
    expect(box.out([`./${file}`])).toBe(expected(box));
  }
});

test.for([
  ['a.py', 'raise ValueError("x")', /a\.py", line 5/],
  ['a.js', 'throw new Error("x");', /work\/a\.js:5/],
  ['a.ts', 'throw new Error(import.meta.url as string);', /at .*work\/a\.ts:5/],
])('the stack trace of %s has its own path and line', ([file, code, expected], { box }) => {
  box.need('python3');
  box.write(file, withBlock('', 'flags: []', code));
  expect(box.fails(1, [`./${file}`])).toMatch(expected);
});

test("run-time messages carry the file's name", ({ box }) => {
  box.need('cc', 'rustc', 'go');
  box.write('x/a.c', `${SHEBANG}#include <stdio.h>\nint main(void) { printf("%s:%d", __FILE__, __LINE__); }`);
  box.write('x/a.rs', `${SHEBANG}fn main() {\n panic!() }`);
  box.write('x/a_test.go', `${SHEBANG}package main\nfunc main() { panic(1) }`);
  expect(box.out(['x/a.c'])).toBe('a.c:3');
  expect(box.fails(101, ['x/a.rs'])).toContain('panicked at a.rs:3');
  expect(box.fails(2, ['x/a_test.go'])).toContain(`\t${box.path('x/a_test.go')}:3`);
});

test('builds are optimised unless --debug is given', ({ box }) => {
  box.need('cc', 'rustc');
  box.write('a.c', '#ifdef __OPTIMIZE__\nint main(void) { return 3; }\n#else\nint main(void) { return 4; }\n#endif\n');
  box.write('a.rs', 'fn main() { std::process::exit(if cfg!(debug_assertions) { 4 } else { 3 }) }');
  for (const file of ['a.c', 'a.rs']) {
    box.fails(3, ['polyrun', file]);
    box.fails(4, ['polyrun', '--debug', file]);
    box.fails(3, ['polyrun', file]);
  }
});

test('Go embeds neighbours and imports from the module around it', ({ box }) => {
  box.need('go');
  box.write('go.mod', 'module project\ngo 1.18\n');
  box.write('lib/a.go', 'package lib\nconst A = "a"\n');
  box.write('cmd/data.txt', 'one');
  const imports = 'import (\n_ "embed"\n"fmt"\n"project/lib"\n)';
  box.write(
    'cmd/t.go',
    `${SHEBANG}package main\n${imports}\n//go:embed data.txt\nvar s string\nfunc main() { fmt.Print(s, lib.A) }`,
  );
  expect(box.out(['cmd/t.go'])).toBe('onea');
  box.write('cmd/data.txt', 'two');
  expect(box.out(['cmd/t.go'])).toBe('twoa');
  box.write('lib/b.go', 'package lib\nfunc init() { print() ; panic("added") }\n');
  expect(box.fails(2, ['cmd/t.go'])).toContain('added');
});

test("TypeScript finds the packages of the project around it, and each module's own folder", ({ box }) => {
  box.write('node_modules/local/index.js', 'exports.word = "package";');
  box.write('bin/lib/where.ts', 'export const where: string = __dirname;');
  box.write(
    'bin/a.ts',
    `${SHEBANG}import { word } from 'local';\nimport { where } from './lib/where';\nconsole.log(word, where);`,
  );
  expect(box.out(['bin/a.ts'])).toBe(`package ${box.path('bin/lib')}`);
});

test("relative paths in C flags mean the script's folder, and what they reach is tracked", ({ box }) => {
  box.need('cc');
  box.write('s/inc/n.h', '#define N 1\n');
  box.write('s/inc/m.h', '#define M 10\n');
  box.write('s/more.c', '#include <m.h>\nint more(void) { return M; }');
  box.write(
    's/a.c',
    withBlock(
      '// ',
      'flags: [-Iinc, more.c]',
      '#include <n.h>\nint more(void);\nint main(void) { return N + more(); }',
    ),
  );
  box.fails(11, ['s/a.c']);
  box.write('s/inc/m.h', '#define M 20\n');
  box.fails(21, ['s/a.c']);
});

test('a missing toolchain says what to install', ({ box }) => {
  for (const [file, hint] of [
    ['a.c', /cc was not found.*\nhint: install a C compiler/],
    ['a.py', /python3 was not found.*\nhint: install Python/],
  ]) {
    box.write(file, SHEBANG);
    expect(box.fails(127, [`./${file}`], { env: { PATH: box.pathWith('node') } })).toMatch(hint);
  }
});
