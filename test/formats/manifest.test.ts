import { expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../support/sandbox';

test.for(['// ', '# ', '-- ', ';; ', ' * ', '', '%', 'REM ', 'C ', '\t#\t'])(
  'a block behind the prefix %j',
  (prefix, { box }) => {
    box.write('y', withBlock(prefix, 'run: echo "a b" c\n').replace(`\n${prefix}\n`, `\n${prefix.trimEnd()}\n`));
    box.write('t', `${SHEBANG}licence\n${prefix}+++ polyrun\n${prefix}run = ["echo", 1, true]\n${prefix}+++`);
    expect(box.out(['./y'])).toBe('a b c');
    expect(box.out(['./t'])).toBe('1 true');
  },
);

test('files, source and build', ({ box }) => {
  box.need('cc');
  const yaml =
    'source: src/x.c\nbuild:\n  - cc -c src/x.c\n  - cc x.o -o script\nfiles:\n  src/g.h: |\n    #define G "hello"';
  box.write(
    'a',
    withBlock('// ', yaml, '#include <stdio.h>\n#include "g.h"\nint main(void) { printf("%s %d", G, __LINE__); }'),
  );
  expect(box.out(['./a'])).toBe('hello 13');
});

test("an own build's errors point into the script", ({ box }) => {
  box.need('cc');
  box.write('tool.c', withBlock('// ', 'build: cc main.c -o script', 'int x = y;'));
  expect(box.fails(125, ['./tool.c'])).toContain('./tool.c:5:');
});

test.for([
  ['a.c', '// ', 'h.h: "#define W 7"', '#include "h.h"\n#include <stdio.h>\nint main(void) { printf("%d", W); }'],
  ['a.rs', '// ', 'h.rs: "pub const W: u8 = 7;"', 'mod h;\nfn main() { print!("{}", h::W); }'],
  ['a.go', '// ', 'h.go: "package main; const W = 7"', 'package main\nimport "fmt"\nfunc main() { fmt.Print(W) }'],
  ['a.py', '# ', 'h.py: W = 7', 'import h\nprint(h.W)'],
  ['a.js', '// ', 'h.js: exports.W = 7', 'console.log(require("./h").W)'],
])('the recipe for %s finds the files of the manifest', ([file, prefix, entry, code], { box }) => {
  box.need('cc', 'rustc', 'go', 'python3');
  box.write(file, withBlock(prefix, `files:\n  ${entry}`, code));
  expect(box.out([`./${file}`])).toBe('7');
});

test('run is never given to a shell, and scalars stay text', ({ box }) => {
  box.write('a', withBlock('# ', 'build: true\nrun: [printf, "%s|", $HOME, "*", 1.10, no, ./main]'));
  expect(box.out(['./a', 'x'])).toMatch(/^\$HOME\|\*\|1\.10\|no\|\/.*\/work\/main\|x\|$/);
});

test('flags reach the compiler, and run may follow a recipe', ({ box }) => {
  box.need('cc');
  box.write('a.c', withBlock('// ', 'flags: [-DN=40]\nrun: ./script x', 'int main(int n, char **v) { return N + n; }'));
  expect(box.run(['./a.c']).status).toBe(42);
});

test('setup runs once per setup and files, and survives edits', ({ box }) => {
  const script = (data, code) =>
    withBlock('# ', `setup: echo >> ${box.path('count')}; cp data made\nfiles: {data: ${data}}`, code);
  box.write('a.sh', script('one', 'cat "$POLYRUN_SETUP_DIR/made"'));
  expect(box.out(['./a.sh'])).toBe('one');
  box.write('a.sh', script('one', 'cat "$POLYRUN_SETUP_DIR/made"; echo !'));
  expect(box.out(['./a.sh'])).toBe('one!');
  expect(box.read('count')).toBe('\n');
  box.write('a.sh', script('two', 'cat "$POLYRUN_SETUP_DIR/made"'));
  expect(box.out(['./a.sh'])).toBe('two');
  expect(box.read('count')).toBe('\n\n');
});

test.for([
  ['# --- polyrun\n# biuld: x\n# ---', /a\.sh:3:3: unknown key 'biuld'[\s\S]*did you mean 'build'\?/],
  ['# +++ polyrun\n# lang = "sh"\n#  flag = []\n# +++', /a\.sh:4:4: unknown key 'flag'[\s\S]*did you mean 'flags'\?/],
  ['# --- polyrun\n# lang: pyhton\n# ---', /a\.sh:3:9: unknown language 'pyhton'[\s\S]*did you mean 'python'\?/],
  ['# --- polyrun\n# flags: -x\n# ---', /a\.sh:3:10: 'flags' must be a list/],
  ['# +++ polyrun\n# flags = ["a", ["b"]]\n# +++', /a\.sh:3:17: each item of 'flags' must be text/],
  ['# --- polyrun\n# lang: sh\necho hi', /a\.sh:2:3: the polyrun block is not closed/],
  ['# --- polyrun\nlang: sh\n# ---', /a\.sh:3:1: .*lacks its prefix/],
  ['# ---polyrun\n# ---', /a\.sh:2:3: .*[\s\S]*did you mean '--- polyrun'/],
  ['# --- polyrun\n# run: [a\n# ---', /a\.sh:3:\d+: invalid YAML/],
  ['# +++ polyrun\n# lang = sh\n# +++', /a\.sh:3:10: invalid TOML/],
  ['# --- polyrun\n# lang: c\n# lang: c\n# ---', /a\.sh:4:3: the key 'lang' is given twice/],
  ['# --- polyrun\n# files: {a/../../x: y}\n# ---', /a\.sh:3:11: 'a\/\.\.\/\.\.\/x' does not name a file inside/],
  ['# --- polyrun\n# source: /etc/x\n# ---', /a\.sh:3:11: '\/etc\/x' does not name a file inside/],
  ['# --- polyrun\n# run: echo "a\n# ---', /a\.sh:3:8: 'run' has an unclosed quote/],
  ['# --- polyrun\n# build: x\n# flags: [-O]\n# ---', /a\.sh:4:10: 'flags' are for a recipe/],
  ['# --- polyrun\n# ---\n# +++ polyrun\n# +++', /two manifests.*line 2.*line 4/],
  ['# --- polyrun\n# build: "true"\n# ---', /left no \.\/script to run/],
])('%j is an error', ([text, expected], { box }) => {
  box.write('a.sh', `${SHEBANG}${text}\n`);
  expect(box.fails(125, ['./a.sh'])).toMatch(expected);
});

test('a marker in code or prose opens no block', ({ box }) => {
  box.write('a.sh', `${SHEBANG}# see --- polyrun\necho --- polyrun\n`);
  expect(box.out(['./a.sh'])).toBe('--- polyrun');
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const SAVED_AS = {
  'a byte order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'blanks after the fences': (text) => text.replace(/(---.*)/g, '$1 \t'),
  'UTF-16': (text) => utf16(text.replaceAll('\n', '\r\n')),
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'a Latin-1 comment': (text) => Buffer.from(text, 'latin1'),
};

test.for([
  ['sh', '# ', 'echo ok'],
  ['python', '# ', 'print("ok")'],
  ['node', '// ', 'console.log("ok")'],
  ['rust', '// ', 'fn main() { println!("ok"); }'],
  ['go', '// ', 'package main\nimport "fmt"\nfunc main() { fmt.Println("ok") }'],
])('%s runs however the file was saved', ([lang, prefix, code], { box }) => {
  box.need('python3', 'rustc', 'go');
  for (const [form, save] of Object.entries(SAVED_AS)) {
    box.write('a', save(withBlock(prefix, `lang: ${lang} # café`, `${prefix}René's\n${code}`)));
    expect(box.polyrun('./a'), form).toBe('ok');
  }
});

test('bytes in code that are not UTF-8 reach the compiler unchanged', ({ box }) => {
  box.need('cc');
  box.write('a.c', Buffer.from('int main(void) { return (unsigned char)"//\xe9"[2]; } // \xe9', 'latin1'));
  expect(box.run(['polyrun', 'a.c']).status).toBe(0xe9);
});

const aliasBomb = [
  'a0: &a0 [x]',
  ...Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`),
].join('\n');
const manyFiles = (count) =>
  `run: echo ok\nfiles:\n${Array.from({ length: count }, (_, i) => `  f${i}: x`).join('\n')}`;

test.for([
  ['16 MiB', (box) => box.sh('truncate -s 3G a.sh')],
  ['100 aliases', (box) => box.write('a.sh', withBlock('# ', aliasBomb))],
  ['1 MiB', (box) => box.write('a.sh', withBlock('# ', `run: ${'x'.repeat(1 << 20)}`))],
  ['64 deep', (box) => box.write('a.sh', withBlock('# ', `run: ${'['.repeat(500_000)}`))],
  ['64 deep', (box) => box.write('a.sh', `# +++ polyrun\n# run = ${'['.repeat(500_000)}\n# +++`)],
  ['10,000 files', (box) => box.write('a.sh', withBlock('# ', manyFiles(10_001)))],
])('past the limit of %s, a script is refused in little memory', ([limit, write], { box }) => {
  box.need('/usr/bin/time');
  write(box);
  const error = box.fails(125, ['/usr/bin/time', '-f', 'peak %M', 'polyrun', 'a.sh']);
  expect(error).toMatch(new RegExp(`a\\.sh.*over the limit: .*${limit}`));
  expect(Number(/peak (\d+)/.exec(error)[1])).toBeLessThan(200 * 1024);
});

test('10,000 files are within the limit', ({ box }) => {
  box.write('a', withBlock('# ', manyFiles(10_000)));
  expect(box.out(['./a'])).toBe('ok');
});

test('more than 100,000 inputs are refused', ({ box }) => {
  box.sh('mkdir one many && (cd one && seq 1001 | xargs touch) && for i in $(seq 100); do ln -s ../one many/$i; done');
  box.write('a.sh', withBlock('# ', 'inputs: [many]'));
  expect(box.fails(125, ['./a.sh'])).toMatch(/a\.sh:3:.*100,000 input files/);
});

test.for(['a b', `q'"q`, '$(x) $y', '-x', '1st', 'żółć', 'build', '@r', 'a:b#c'])(
  'the file name %j works',
  (name, { box }) => {
    box.need('cc', 'rustc');
    box.write(`${name}/h.h`, '#define W "c"');
    box.write(`${name}/w.txt`, 'rust');
    const scripts = {
      [`${name}.c`]: ['c', '#include "h.h"\n#include <stdio.h>\nint main(void) { puts(W); }'],
      [`${name}.rs`]: ['rust', 'fn main() { print!(include_str!("w.txt")); }'],
      [`${name}.ts`]: ['ts', 'console.log("ts")'],
      [name]: ['sh', withBlock('# ', 'lang: sh', 'echo sh')],
    };
    for (const [file, [expected, code]] of Object.entries(scripts)) {
      box.write(`${name}/${file}`, code);
      for (const _ of [1, 2]) expect(box.out(['polyrun', 'run', '--', file], { cwd: name })).toBe(expected);
    }
    box.write(`${name}/h.h`, '#define W "new"');
    expect(box.polyrun(`./${name}/${name}.c`)).toBe('new');
  },
);

test('a file whose lines end in CR alone is refused, and not run as one long shebang', ({ box }) => {
  box.write('a.rs', '#!/usr/bin/env polyrun\rfn main() { panic!() }\r');
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('a.rs: its lines end in CR alone');
});
