// The scripts of the model-based test. Each prints the values that its neighbours give it.
import { SHEBANG, withBlock } from '../../support/sandbox';

/**
 * `script(n)` is version n of the script, and `neighbours` has the text of each neighbour for a value. The first is there
 * at the start. The folder `lib` is exchanged with a spare one. `reads` says which of the neighbours that are
 * there a build depends on, which tells a needless build from a needed one.
 */
export const PROJECTS = {
  C: {
    tool: 'cc',
    name: 'a.c',
    script: (n) =>
      withBlock(
        '// ',
        'flags: [-Ifirst, -Ilib]',
        `#include <stdio.h>\n#include "v.h"\n#if __has_include("extra.h")\n#include "extra.h"\n#else\n#define EXTRA 0\n#endif
        int main(void) { printf("${n} %d %d", V, EXTRA); }`,
      ),
    neighbours: {
      'lib/v.h': (n) => `#define V 1${n}\n`,
      'first/v.h': (n) => `#define V 2${n}\n`,
      'v.h': (n) => `#define V 3${n}\n`,
      'extra.h': (n) => `#define EXTRA 4${n}\n`,
    },
    // The compiler looks for each `-I` folder itself.
    reads: (has) => [['v.h', 'first/v.h', 'lib/v.h'].find(has), 'extra.h', 'first'],
    unrelated: ['notes.txt', 'lib/other.h', 'other.c'],
  },
  'C++': {
    tool: 'c++',
    name: 'a.cpp',
    script: (n) =>
      `${SHEBANG}#include <cstdio>\n${n === 1 ? '#include <cstdlib>\n' : ''}#if __has_include("v.h")\n#include "v.h"\n#else\n#include "lib/v.h"\n#endif
      int main() { std::printf("${n} %d", V); }`,
    neighbours: { 'lib/v.h': (n) => `#define V 1${n}\n`, 'v.h': (n) => `#define V 2${n}\n` },
    reads: (has) => [['v.h', 'lib/v.h'].find(has)],
    unrelated: ['notes.txt', 'lib/other.h', 'other.cpp'],
  },
  Rust: {
    tool: 'rustc',
    name: 'a.rs',
    script: (n) => `${SHEBANG}#[path = "lib/v.rs"] mod v;\nfn main() { print!("${n} {}", v::word()); }\n`,
    neighbours: {
      'lib/v.rs': (n) => `pub fn word() -> &'static str { ${n === 1 ? 'include_str!("word")' : '"none"'} }\n`,
      'lib/word': (n) => `2${n}`,
    },
    reads: () => ['lib/v.rs', 'lib/word'],
    unrelated: ['notes.txt', 'other.rs', 'lib/other.rs'],
  },
  Go: {
    tool: 'go',
    name: 'a.go',
    fixed: { 'go.mod': 'module m\ngo 1.20\n' },
    script: (n) =>
      `${SHEBANG}package main\nimport ("os"; "m/lib")\nfunc main() { os.Stdout.WriteString("${n} " + lib.V) }\n`,
    neighbours: {
      'lib/v.go': (n) => `package lib\nvar V = "1${n}"\n`,
      'lib/extra.go': (n) => `package lib\nfunc init() { V += " 2${n}" }\n`,
    },
    reads: () => ['lib/v.go', 'lib/extra.go'],
    unrelated: ['notes.txt', 'lib/notes.txt', 'other.go'],
  },
  Java: {
    tool: 'javac',
    name: 'A.java',
    script: (n) =>
      `${SHEBANG}import lib.*;\npublic class A { public static void main(String[] a) { System.out.print("${n} " + V.N); } }\n`,
    neighbours: {
      'lib/V.java': (n) => `package lib; public class V { public static final int N = 1${n}; }\n`,
      'V.java': (n) => `class V { static final int N = 2${n}; }\n`,
    },
    fixed: { 'lib/Always.java': 'package lib; public class Always {}\n' },
    // javac parses a class of an import on demand even where another hides it.
    reads: () => ['V.java', 'lib/V.java'],
    unrelated: ['notes.txt', 'Other.java', 'lib/notes.txt'],
  },
  TypeScript: {
    tool: 'node',
    name: 'a.ts',
    script: (n) => `${SHEBANG}import { v } from './lib/v';\nprocess.stdout.write(\`${n} \${v as string}\`);\n`,
    neighbours: {
      'lib/v.js': (n) => `exports.v = '1${n}';\n`,
      'lib/v.ts': (n) => `export const v: string = ${n === 1 ? 'await ' : ''}'2${n}';\n`,
      'lib/v/index.ts': (n) => `export const v: string = '3${n}';\n`,
    },
    // The name as it is written is tried first.
    reads: (has) => ['lib/v', ['lib/v.ts', 'lib/v.js', 'lib/v/index.ts'].find(has)],
    unrelated: ['notes.txt', 'other.ts', 'lib/other.ts'],
  },
  'an own build': {
    tool: 'cc',
    name: 'a',
    needsObserver: true,
    script: (n) =>
      withBlock(
        '# ',
        `build: cd "$POLYRUN_SCRIPT_DIR"; { echo ${n}; cat v || cat lib/v && ls parts; } 2>/dev/null > "$POLYRUN_BUILD_DIR/out"\nrun: cat ./out`,
      ),
    neighbours: { 'lib/v': (n) => `1${n}\n`, v: (n) => `2${n}\n`, 'parts/one': () => '' },
    fixed: { 'parts/always': '' },
    reads: (has) => [['v', 'lib/v'].find(has), 'parts/one'],
    unrelated: ['notes.txt', 'lib/other'],
  },
};
