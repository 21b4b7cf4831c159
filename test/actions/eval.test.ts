import { expect } from 'vitest';
import { test } from '../support/sandbox';

const TOOLS = { rust: 'rustc', python: 'python3', node: 'node', go: 'go' };

test.for([
  ['rust', [], 'let n = "21".parse::<u8>()?; n * 2', '42'],
  ['rust', ['-d', 'hex@0.4'], 'hex::encode("#{x}")', '"237b787d"'],
  ['rust', ['--loop'], 'let mut t = 0; move |s| { t += s.len(); t }', '2\n3'],
  ['rust', ['--loop', '--count'], '|s, n| println!("{n} {s}")', '1 ab\n2 c'],
  ['python', [], 'import math; math.factorial(4)', '24'],
  ['python', [], 'print("é\\"")', 'é"'],
  ['python', ['--loop'], 'line.upper() if count > 1 else None', 'C'],
  ['python', ['--loop', '--count'], 'lambda s, n: f"{n} {s}"', '1 ab\n2 c'],
  ['node', [], 'const p = require("path"); Promise.resolve(p.join("a", `${1}`))', 'a/1'],
  ['node', ['--loop'], 'let t = 0; (s) => (t += s.length)', '2\n3'],
  ['node', ['--loop'], 'line + count', 'ab1\nc2'],
  ['go', [], 's := "a;#{b}"; strings.ToUpper(s)', 'A;#{B}'],
  ['go', [], 'for i := 0; i < 2; i++ { fmt.Println(i) }', '0\n1'],
  ['go', ['--loop'], 'len(line)', '2\n1'],
  ['go', ['--loop', '--count'], 't := 0; func(s string, n int) int { t += n; return t }', '1\n3'],
])('eval --lang %s %j %j', ([lang, options, code, output], { box }) => {
  box.need(TOOLS[lang]);
  const words = ['polyrun', 'eval', '--lang', lang, ...options, code];
  expect(box.out(words, { input: 'ab\r\nc' })).toBe(output);
  box.out(words, { input: '' });
  expect(box.cached(words, { input: 'ab\r\nc' })).toBe(output);
});

test("a user's template is read with its manifest, and an edit of it is noticed", ({ box }) => {
  box.need('cargo');
  const words = ['polyrun', 'eval', '--lang', 'rust', '--template', 'hex', '"a"'];
  expect(box.fails(2, words)).toContain('polyrun/templates/hex.rs');
  for (const [name, output] of [
    ['encode', '6a'],
    ['encode_upper', '6A'],
  ]) {
    box.write(
      '../config/polyrun/templates/hex.rs',
      `// cargo-deps: hex\nfn main() { println!("{}", hex::${name}(#{script})); }`,
    );
    expect(box.out(words.with(-1, '"j"'))).toBe(output);
  }
  box.write('t.sh', 'echo #{scrip}');
  expect(box.fails(125, ['polyrun', 'eval', '--lang', 'sh', '--template', 't.sh', 'x'])).toContain(
    't.sh:1:6: unknown placeholder',
  );
});

test('eval says what is missing', ({ box }) => {
  expect(box.fails(2, ['polyrun', 'eval', '1'])).toContain('needs a language');
  expect(box.fails(2, ['polyrun', 'eval', '--lang', 'c', '1'])).toContain('no template for c');
  expect(box.fails(2, ['polyrun', 'eval', '--lang', 'go', '--count', '1'])).toContain('--count needs --loop');
});
