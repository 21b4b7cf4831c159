// An accelerator saves time and changes nothing else. Each expected value is what the source says to print.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../support/sandbox';

const cpp = (text, head = '') => `${SHEBANG}#include <cstdio>\n${head}\nint main() { std::puts(${text}); }\n`;
const rust = (text, head = '') => `${SHEBANG}${head}\nfn main() { println!("{}", ${text}); }\n`;
const java = (text) =>
  `public class A { public static void main(String[] a) throws Exception { System.out.println(${text}); } }`;
const CARGO = '//! ```cargo\n//! [dependencies]\n//! itoa = "1"\n//! ```\n';
const withJar = (text, more = '') => withBlock('// ', `deps: [info.picocli:picocli:4.7.6]${more}`, java(text));

/** `sign` is in the log of a build that uses the accelerator. */
const KINDS = {
  'C++': { tool: 'c++', name: 'a.cpp', script: cpp, sign: / -include / },
  rustc: { tool: 'rustc', name: 'a.rs', script: rust, sign: /-Cincremental=/ },
  Cargo: { tool: 'cargo', name: 'a.rs', script: (text) => rust(text, CARGO), sign: /-Cincremental=/ },
  javac: {
    tool: 'javac',
    name: 'A.java',
    script: (text) => SHEBANG + java(text),
    sign: /classes\.jsa .*polyrun\.Compile/,
  },
};

let edits = 0;

/** Gives the script a new word to print, runs it, and returns the log. */
function edit(box, { name, script }, ...options) {
  const word = `word ${edits++}`;
  box.write(name, script(`"${word}"`));
  const { stdout, stderr } = box.run(['polyrun', '--verbose', ...options, name]);
  expect(stdout, stderr).toBe(`${word}\n`);
  return stderr;
}

function editQuietly(box, { name, script }) {
  const word = `word ${edits++}`;
  box.write(name, script(`"${word}"`));
  expect(box.polyrun(name)).toBe(word);
}

function startEditing(box, kind) {
  box.need(kind.tool);
  for (let count = 0; count < 2; count++) edit(box, kind);
}

function filesOf(box) {
  return box.cacheFiles().filter((file) => /\/accelerators\/.*\/work\//.test(file) && fs.statSync(file).size > 0);
}

test.for(Object.keys(KINDS))('%s: made only for a script that is edited, and only a hint', (name, { box }) => {
  const kind = KINDS[name];
  box.need(kind.tool);
  expect(edit(box, kind)).not.toMatch(kind.sign);
  expect(box.entries('accelerator')).toEqual([]);
  edit(box, kind);
  expect(edit(box, kind)).toMatch(kind.sign);
  expect(edit(box, kind, '--force')).not.toMatch(kind.sign);

  for (const file of filesOf(box)) {
    fs.chmodSync(file, 0o600);
    box.damage(file, 'flip', fs.statSync(file).size >> 1);
  }
  editQuietly(box, kind);
  expect(edit(box, kind)).toMatch(kind.sign);

  const [only, ...others] = box.entries('accelerator');
  expect(others).toEqual([]);
  expect(only.size).toBeGreaterThan(10_000);
  box.polyrun('cache', 'prune', '--max-size', '1K');
  expect(box.entries('accelerator')).toEqual([]);
});

test.for(['C++', 'rustc'])(
  '%s: a mistake is reported as in an empty cache, and keeps the accelerator',
  (name, { box }) => {
    const kind = KINDS[name];
    startEditing(box, kind);
    // The second is reported inside a header, with the line that included it. The third says where to add an include.
    for (const mistake of ['missing', '1, 2', 'std::vector<int>()']) {
      const empty = { env: { POLYRUN_CACHE_DIR: box.path(`../empty${edits++}`) } };
      box.write(kind.name, kind.script(mistake));
      expect(box.fails(125, ['polyrun', kind.name])).toBe(box.fails(125, ['polyrun', kind.name], empty));
    }
    expect(edit(box, kind)).toMatch(kind.sign);
  },
);

test('where none can be made, builds go on in silence', ({ box }) => {
  box.need('c++', 'rustc');
  box.write(`${box.cache}/polyrun-v1/accelerators`, '', 0o600);
  for (const kind of [KINDS['C++'], KINDS.rustc]) for (let count = 0; count < 2; count++) editQuietly(box, kind);
});

test('many edits leave no more than a few', ({ box }) => {
  startEditing(box, KINDS.rustc);
  edit(box, KINDS.rustc);
  const [{ size }] = box.entries('accelerator');
  for (let count = 0; count < 8; count++) edit(box, KINDS.rustc);
  expect(box.entries('accelerator').map((each) => each.size < 1.5 * size)).toEqual([true]);
});

describe('Rust', () => {
  test('the compiler of a build that was killed cannot put its program in the next', async ({ box }) => {
    box.need('rustc');
    const gate = box.gate();
    const program = '"$POLYRUN_BUILD_DIR/script"';
    const wrapper = `#!/bin/sh
'${box.sh('command -v rustc')}' "$@" || exit
case "$ROLE $*" in
  late*-Cincremental*)
    cp ${program} ${box.root}/old; kill -9 $PPID; ${gate.command}
    cp ${box.root}/old ${program}; echo > ${box.root}/arrive ;;
  next*-Cincremental*) : > ${box.root}/leave; cat ${box.root}/arrive ;;
esac
`;
    box.write(`${box.bin}/rustc`, wrapper);
    startEditing(box, KINDS.rustc);
    box.write('a.rs', rust('"old"'));
    const killed = box.start(['polyrun', 'a.rs'], { env: { ROLE: 'late' } });
    await gate.reached();
    await killed.done;
    box.write('a.rs', rust('"new"'));
    expect(box.run(['polyrun', 'a.rs'], { env: { ROLE: 'next' }, timeout: 60_000 }).stdout).toBe('new\n');
  });

  test("the state of the package's earlier versions is dropped", ({ box }) => {
    box.need('cargo');
    const sizes = [1, 2, 3, 4].map((version) => {
      const head = CARGO.replace('\n', `\n//! [package]\n//! version = "0.${version}.0"\n`);
      edit(box, { name: 'a.rs', script: (text) => rust(text, head) });
      return box.entries('accelerator')[0]?.size;
    });
    expect(sizes[3]).toBeLessThan(1.5 * sizes[1]);
  });

  test("who asks for the compiler's output sees one attempt", ({ box }) => {
    startEditing(box, KINDS.rustc);
    box.write('a.rs', rust('unsafe { absent() }', 'extern "C" { fn absent() -> i32; }'));
    box.shims('rust-script');
    for (let count = 0; count < 2; count++)
      expect(box.run(['rust-script', '--cargo-output', 'a.rs']).stderr.match(/^error: linking/gm)).toHaveLength(1);
  });

  test('a build does not wait for one that has the accelerator', async ({ box }) => {
    box.need('rustc');
    const gate = box.gate();
    const real = box.sh('command -v rustc');
    box.write(`${box.bin}/rustc`, `#!/bin/sh\n[ -z "$STOP" ] || { ${gate.command}; }\nexec '${real}' "$@"\n`);
    startEditing(box, KINDS.rustc);
    box.write('a.rs', rust('"first"'));
    const first = box.start(['polyrun', 'a.rs'], { env: { STOP: '1' } });
    await gate.reached();
    expect(edit(box, KINDS.rustc)).not.toMatch(KINDS.rustc.sign);
    // Evicted from under the compiler.
    fs.rmSync(`${box.cache}/polyrun-v1/accelerators`, { recursive: true });
    await gate.open();
    await gate.reached();
    await gate.open();
    expect(await first.done).toMatchObject({ status: 0, stdout: 'first\n', stderr: '' });
  });

  test('a program that knows its build folder gets its own', ({ box }) => {
    startEditing(box, KINDS.rustc);
    box.write('a.rs', rust('env!("POLYRUN_BUILD_DIR") == std::env::var("POLYRUN_BUILD_DIR").unwrap()'));
    expect(box.polyrun('a.rs')).toBe('true');
  });

  test('modules, included files and what the assembler reads are never old', ({ box }) => {
    startEditing(box, KINDS.rustc);
    box.write('a.rs', rust('[part::WORD, include_str!("text"), file!()].join(" ")', 'mod part;'));
    for (const version of [1, 2]) {
      box.write('part.rs', `pub const WORD: &str = "part${version}";`);
      box.write('text', `text${version}`);
      expect(box.polyrun('a.rs')).toBe(`part${version} text${version} a.rs`);
    }
    box.context.skip(process.platform !== 'linux', 'needs Linux');
    const head = 'std::arch::global_asm!(".globl DATA", "DATA: .incbin \\"data\\"");\nextern "C" { static DATA: u8; }';
    box.write('a.rs', rust('unsafe { DATA as char }', head));
    for (const letter of ['x', 'y']) {
      box.write('data', letter);
      expect(box.polyrun('a.rs')).toBe(letter);
    }
  });
});

describe('C++', () => {
  test.for(['c++', 'clang++'])(
    "%s: other includes and flags replace it, and one's own headers stay inputs",
    (compiler, { box }) => {
      box.need(compiler);
      box.env.CXX = compiler;
      const head = '#include <cassert> // checks\n#include "own.h"';
      const asserts = (flags) => ({
        name: 'a.cpp',
        script: (text) =>
          withBlock('// ', `flags: [${flags}]`, cpp(`(assert(CHECK), ${text})`, head).slice(SHEBANG.length)),
      });
      box.write('own.h', '#define CHECK false');
      for (let count = 0; count < 2; count++) edit(box, asserts('-DNDEBUG'));
      expect(edit(box, asserts('-DNDEBUG'))).toMatch(KINDS['C++'].sign);
      box.write('a.cpp', asserts('-Wall').script('"unchecked"'));
      expect(box.run(['polyrun', 'a.cpp']).signal).toBe('SIGABRT');
      box.write('own.h', '#define CHECK true');
      expect(edit(box, asserts('-Wall'))).toMatch(KINDS['C++'].sign);
      box.write('own.h', '#define CHECK 1 > 2');
      expect(box.run(['polyrun', 'a.cpp']).signal).toBe('SIGABRT');
    },
  );

  test('a header that warns does so in every build', ({ box }) => {
    box.need('c++');
    box.context.skip(process.platform !== 'linux', 'needs libstdc++');
    const kind = { name: 'a.cpp', script: (text) => cpp(text, '#include <strstream>') };
    for (let count = 0; count < 3; count++) expect(edit(box, kind)).toMatch(/deprecated/);
  });

  describe('with a toolchain that has folders of its own', () => {
    /** Where nothing is an input, as under /usr. `before` is a command that precedes each compilation. */
    function install(box, before = '') {
      box.need('c++');
      const home = box.path('../toolchain');
      box.env.SDKMAN_DIR = home;
      box.env.CXX = `${home}/c++`;
      const real = box.sh('command -v c++');
      box.write(
        box.env.CXX,
        `#!/bin/sh\n${before}\nexec '${real}' -isystem ${home}/first -isystem ${home}/second "$@"\n`,
      );
      box.write(`${home}/first/lib/other.h`, '');
      for (const name of ['one', 'two']) box.write(`${home}/second/lib/${name}.h`, `#define NAME "${name}"\n`);
      startEditing(box, { ...KINDS['C++'], script: (text) => cpp(text, '#include <lib/one.h>') });
      box.write('a.cpp', cpp('NAME', '#include <lib/one.h>'));
      return home;
    }

    test('a header that is installed earlier in the search is found', ({ box }) => {
      const home = install(box);
      expect(box.run(['polyrun', '--verbose', 'a.cpp']).stderr).toMatch(KINDS['C++'].sign);
      box.write(`${home}/first/lib/one.h`, '#define NAME "installed"\n');
      box.write('a.cpp', cpp('(NAME)', '#include <lib/one.h>'));
      expect(box.polyrun('a.cpp')).toBe('installed');
    });

    test("a build does not get the header of another version's", async ({ box }) => {
      const gate = box.gate();
      install(box, `case "$STOP $*" in 1*-include*) ${gate.command} ;; esac`);
      const first = box.start(['polyrun', 'a.cpp'], { env: { STOP: '1' } });
      await gate.reached();
      box.write('a.cpp', cpp('NAME', '#include <lib/two.h>'));
      expect(box.polyrun('a.cpp')).toBe('two');
      await gate.open();
      expect(await first.done).toMatchObject({ status: 0, stdout: 'one\n', stderr: '' });
    });
  });

  test('what stands before an include still comes before it, and lines keep their numbers', ({ box }) => {
    startEditing(box, KINDS['C++']);
    const head = '/* #include <missing> */ // \\\n#include <missing>\n#define NDEBUG\n#include <cassert>';
    box.write('a.cpp', cpp('(assert(false), __LINE__ == 7 ? "yes" : "no")', head));
    expect(box.run(['polyrun', '--verbose', 'a.cpp'])).toMatchObject({
      stdout: 'yes\n',
      stderr: expect.stringMatching(KINDS['C++'].sign),
    });
  });
});

test("Java: a run takes its dependencies' classes from an archive, while that is whole", ({ box }) => {
  box.need('javac', 'mvn');
  const mapped = 'java.nio.file.Files.readString(java.nio.file.Path.of("/proc/self/maps")).contains("/accelerators/")';
  box.context.skip(process.platform !== 'linux', 'needs Linux');
  for (const word of ['one', 'two']) {
    box.write('A.java', withJar(`"${word} " + picocli.CommandLine.VERSION + " " + ${mapped}`));
    box.polyrun('A.java');
  }
  expect(box.cached(['polyrun', 'A.java'])).toBe('two 4.7.6 true');
  const other = box.run(['polyrun', 'A.java'], { env: { JAVA_TOOL_OPTIONS: '-XX:-UseCompressedOops' } });
  expect(other.stdout).toBe('two 4.7.6 false\n');

  // The script's own file comes before a jar's.
  const resource = 'new String(A.class.getResourceAsStream("/META-INF/MANIFEST.MF").readAllBytes())';
  box.write('B/A.java', withJar(resource, '\nfiles: {.classes/META-INF/MANIFEST.MF: own}'));
  expect(box.polyrun('B/A.java').trim()).toBe('own');

  for (const file of filesOf(box).filter((each) => path.extname(each) === '.jsa')) {
    fs.chmodSync(file, 0o600);
    box.damage(file, 'truncate', 5_000_000);
  }
  expect(box.polyrun('A.java')).toBe('two 4.7.6 false');
  expect(box.cached(['polyrun', 'A.java'])).toBe('two 4.7.6 false');
});

test("Java: the root resource is the script's, even beside a jar for several releases", ({ box }) => {
  box.need('javac', 'mvn');
  for (const word of ['one', 'two']) {
    const code = java(`"${word} " + A.class.getResource("/").getProtocol()`);
    box.write('A.java', withBlock('// ', 'deps: [org.apache.logging.log4j:log4j-api:2.23.1]', code));
    expect(box.polyrun('A.java')).toBe(`${word} file`);
  }
});
