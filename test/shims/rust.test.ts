import fs from 'node:fs';
import { expect } from 'vitest';
import { test as base, which } from '../support/sandbox';

const test = base.extend({
  box: async ({ box }, use) => {
    box.need('cargo');
    box.shims('rust-script', 'cargo-script', 'run-cargo-script', 'cargo-eval');
    box.write(
      'args.rs',
      'fn main() { println!("{:?}", std::env::args().skip(1).collect::<Vec<_>>()); }\n#[test] fn t() {}',
    );
    box.write('debug.rs', 'fn main() { println!("{}", cfg!(debug_assertions)); }');
    await use(box);
  },
});
const [RS, CS, CE] = [['rust-script'], ['cargo-script', 'script'], ['cargo-eval', 'eval']];
const INPUT = { input: 'ab\nc' };
const TOTAL = 'let mut t = 0; move |s| { t += s.len(); t }';
const variables = (prefix, path) =>
  `println!("{:?}", ["${path}", "SAFE_NAME", "PKG_NAME", "BASE_PATH"].iter().map(|n| std::env::var(format!("${prefix}_{}", n)).unwrap()).collect::<Vec<_>>())`;

/** Words, output and exit status, which rust-script itself gives too. `@` is the working folder. */
const RUST_SCRIPT_ROWS = [
  [['args', '--debug', '--', ''], '["--debug", "--", ""]\n'],
  [['-e', 'let a = "x"; a.repeat(2)'], '"xx"\n'],
  [['--expr', '()'], ''],
  [['-e', '"x".parse::<u8>()?'], '', 1],
  [['-e', 'nonsense'], '', 1],
  [['-l', TOTAL], '3\n4\n'],
  [['--count', '--loop', '|s, n| format!("{n}{s}")'], '"1ab\\n"\n"2c"\n'],
  [['-d', 'hex=0.4', '--dep', 'itoa', '-e', 'hex::encode(itoa::Buffer::new().format(1))'], '"31"\n'],
  [['-d', 'cfg-if={version="1"}', '-x', 'cfg_if', '-e', 'cfg_if! { if #[cfg(unix)] { let n = 1; } } n'], '1\n'],
  [['--debug', 'debug.rs'], 'true\n'],
  [['-cf', 'debug.rs'], 'false\n'],
  [['-w', 'env "A=b c"', '-e', 'std::env::var("A")?'], '"b c"\n'],
  [['-b', '/usr', '-e', 'env!("RUST_SCRIPT_BASE_PATH")'], '"/usr"\n'],
  [['sub/../3D Plot.ers'], '["@/sub/../3D Plot.ers", "3D Plot", "_3d_plot", "@/sub/.."]\n'],
  [['./3D Plot.ers'], '["@/./3D Plot.ers", "3D Plot", "_3d_plot", "@"]\n'],
  [['-e', variables('RUST_SCRIPT', 'PATH')], '["", "expr", "expr", "@"]\n'],
  [['facts'], '0.1.0 Anonymous\n'],
  [['fails.ers'], '', 1],
  [['none'], '', 1],
  [['-e', '-l', '1'], '', 2],
  [['--test', '--debug', 'args.rs'], '', 2],
  [['-p', '--force', 'args.rs'], '', 2],
  [['--pkg-path', 'p', '--clear-cache', 'args.rs'], '', 2],
  [['--bench', '-t', 'stable', 'args.rs'], '', 2],
];

function checkRows(box, program) {
  box.write('sub/keep', '');
  box.write('3D Plot.ers', `${variables('RUST_SCRIPT', 'PATH')};\n`);
  box.write('facts.rs', 'compile_error!("the other comes first");');
  box.write('facts.ers', 'println!("{} {}", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_AUTHORS"));\n');
  box.write('fails.ers', '"x".parse::<u8>()?;\n');
  for (const [words, stdout, status = 0] of RUST_SCRIPT_ROWS) {
    const result = box.run([program, ...words], { ...INPUT, env: { XDG_CACHE_HOME: box.path('../peer') } });
    expect
      .soft(result, `${words}: ${result.stderr}`)
      .toMatchObject({ stdout: stdout.replaceAll('@', box.dir), status });
  }
}

test("rust-script's flags, expressions and variables", ({ box }) => checkRows(box, 'rust-script'));

test('rust-script itself agrees', ({ box }) => {
  box.prefer('rust-script');
  checkRows(box, which('rust-script'));
});

test.for([
  [[...CS, '-e', '()'], '()'],
  [[...CE, '-e', '()'], '()'],
  [[...CS, '-l', TOTAL], '3\n4'],
  [[...CE, '-l', TOTAL], '2\n3'],
  [[...CS, '--count', '-l', '|_, n| n'], '1\n2'],
  [[...CE, '--count', '-l', '|s: String, n| (s, n)'], '("ab", 0)\n("c", 1)'],
  [[...CS, '-D', 'cfg-if=1', '--count', '-l', 'cfg_if! { if #[cfg(unix)] { let k = 7; } } move |_, _| k'], '7\n7'],
  [[...RS, '-e', '-x', 'alloc', 'alloc::vec![1]'], '[1]'],
  [[...CS, '-d', 'itoa=1', '-d', 'itoa=1', '-e', '1'], '1'],
  [[...CS, 'debug', '--debug'], 'true'],
  [[...CS, 'args', 'a', '--debug', 'b', '--', '--force'], '["a", "b", "--force"]'],
  [[...CE, '--', 'args.rs', '--debug'], '["--debug"]'],
  [['run-cargo-script', 'args.rs', '--debug', '--'], '["--debug", "--"]'],
  [[...CS, '--use-shared-binary-cache', 'no', '-d', 'itoa', 'args.rs'], '[]'],
  [[...CE, '--build-only', '--force', 'args.rs'], ''],
  [[...CS, '--gen-pkg-only', 'args.rs'], ''],
  [[...RS, '--test', 'args.rs', '--', '--list'], /^t: test/],
  [[...CE, '--test', 'args.rs'], /1 passed/],
  [[...CS, '--bench', 'args.rs'], /1 ignored/],
  [[...CS, '--migrate-data', 'dry-run'], /nothing to migrate/],
  [[...CE, '--help'], /--build-only/],
  [[...RS, '-V'], /^rust-script \(polyrun /],
])('%j', ([words, output], { box }) => {
  expect(box.out(words, INPUT)).toEqual(typeof output === 'string' ? output : expect.stringMatching(output));
});

test.for([
  [2, [...RS, '-d', 'a', '-d', 'a', '-e', '1'], 'given twice'],
  [1, [...CE, '-d', 'a=1', '-d', 'a=2', '-e', '1'], 'given twice'],
  [2, [...RS, '-d', 'a=', '-e', '1'], 'is not a crate'],
  [2, [...RS, '--count', '-e', '1'], '--count needs --loop'],
  [2, [...RS, '-w', '', 'args.rs'], 'needs a command'],
  [2, [...RS, '-x', 'a', '--', 'args.rs'], 'needs --expr or --loop'],
  [1, [...CE, '-x', 'a', '-e', '1'], "unknown option '-x'"],
  [1, [...CS, '-t', 'a', 'args.rs'], 'needs --expr'],
  [1, [...CS, '--build-only', 'args.rs', 'a'], 'takes no arguments'],
  [1, [...RS, '-t', 'no-such-toolchain', 'args.rs'], /no-such-toolchain|rustup/],
  [1, [...RS, '--install-file-association'], 'for Windows only'],
  [1, ['cargo-script', 'file-association', 'install'], 'for Windows only'],
  [1, [...CE, 'file-association', 'uninstall'], 'for Windows only'],
  [1, [...CE, '-e', '"x".parse::<u8>()?'], 'Error: invalid digit'],
  [42, [...CS, '-e', 'meaning-of-life'], ''],
])('exit %i for %j', ([status, words, message], { box }) => {
  expect(box.fails(status, words)).toMatch(message);
});

test('-u, --features, invalid input and the variables of the Cargo subcommands', ({ box }) => {
  const unstable = [...RS, '-u', 'never_type', '--count', '-l', '|_, _| None::<!>'];
  expect(box.out(unstable, { input: 'a', env: { RUSTC_BOOTSTRAP: '1' } })).toBe('None');
  expect(box.fails(1, [...RS, '-l', '|_| ()'], { input: Buffer.of(10, 0xff) })).toContain('line 2 of the input');
  box.write('f.crs', '//! ```cargo\n//! features.a = []\n//! ```\nfn main() { println!("{}", cfg!(feature = "a")); }');
  expect(box.out([...CE, '--features', 'a', 'f'])).toBe('true');
  for (const [tool, prefix] of [
    [CS, 'CARGO_SCRIPT'],
    [CE, 'CARGO_EVAL'],
  ]) {
    const script = box.write('3D Plot.rs', `fn main() { ${variables(prefix, 'SCRIPT_PATH')} }`);
    expect(JSON.parse(box.out([...tool, '3D Plot']))).toEqual([script, '3D Plot', '_3D_Plot', box.dir]);
  }
});

test('a cached run under each name starts no Node, and options after the script are still seen', ({ box }) => {
  const code = box.read('args.rs');
  box.write('a', `#!/usr/bin/env rust-script\n${code}`);
  box.write('b', `#!/usr/bin/env run-cargo-script\n${code}`);
  box.write('c', `#!/usr/bin/env -S cargo eval --\n${code}`);
  // Cargo looks for a subcommand in its own home first, where the real one may be.
  box.env.CARGO_HOME = box.path('home');
  for (const start of [['./a'], ['./b'], ['./c'], ['cargo', 'script', 'args', '--'], [...RS, 'args']]) {
    box.out([...start, '-x']);
    box.out([...start, '-x']);
    expect(box.cached([...start, '-y'])).toBe('["-y"]');
  }
  box.out([...CS, 'debug.rs', 'a']);
  expect(box.cached([...CS, 'debug.rs', 'b'])).toBe('false');
  expect(box.out([...CS, 'debug.rs', '--debug'])).toBe('true');
});

test('-p and --pkg-path write a package that Cargo builds; --clear-cache empties the cache', ({ box }) => {
  const folder = box.out([...RS, '-p', 'debug.rs']);
  expect(box.out(['cargo', 'run', '-q'], { cwd: folder })).toBe('true');
  expect(box.out([...CS, '--pkg-path', 'p', 'debug.rs'])).toBe('false');
  expect(box.list('p')).toEqual(['Cargo.toml', 'debug.rs']);
  expect(box.fails(1, [...CS, '--pkg-path', '.', 'debug.rs'])).toContain('is in the way');
  expect(box.out([...RS, '--clear-cache'])).toContain('cache cleared');
  expect(box.entries()).toEqual([]);
  expect(box.out([...CE, '--clear-cache', 'debug.rs'])).toBe('false');
});

test.for([
  [['cargo-script'], 'CARGO_HOME', 'script-templates'],
  [CE, 'CARGO_EVAL_TEMPLATE_DIR', '.'],
])('the templates of %j', ([tool, variable, inside], { box }) => {
  box.env[variable] = box.path('own');
  const folder = box.path(`own/${inside}`);
  expect(box.fails(1, [...tool, 'templates', 'list'])).toContain('does not exist');
  expect(box.out([...tool, 'templates', 'show', '--path'])).toBe(folder);
  expect(box.out([...tool, 'templates', 'dump', 'loop'])).toContain('#{script}');
  expect(box.out([...tool, '-e', '255'])).toBe('255');
  const hex = '#{prelude} fn main() { println!("{:#x}", { #{script} }); }';
  box.write(`${folder}/hex.rs`, hex);
  expect(box.out([...tool, '-t', 'hex', '-e', '255'])).toBe('0xff');
  box.write(`${folder}/expr.rs`, hex);
  expect(box.out([...tool, '-e', '255'])).toBe('0xff');
  box.write(`${folder}/file.rs`, 'fn main() { #{script} }');
  box.write('bare.crs', 'println!("framed");');
  expect(box.out([...tool, 'bare'])).toBe('framed');
  expect(box.out([...tool, 'templates', 'list'])).toBe('expr\nfile\nhex');
  expect(box.out([...tool, 'templates', 'dump', 'hex'])).toBe(hex);
});

test('a shim never takes the place of another file, and is removed again', ({ box }) => {
  box.write('d/cargo-eval', 'real');
  expect(box.fails(125, ['polyrun', 'shim', 'install', '--dir', 'd', 'rust-script', 'cargo-eval'])).toContain(
    'is not a link',
  );
  expect(box.fails(2, ['polyrun', 'shim', 'install', 'rustscript'])).toContain("did you mean 'rust-script'?");
  expect(box.polyrun('shim', 'install', '--dir', 'd', 'rust-script')).toContain('installed');
  expect(fs.lstatSync(box.path('d/rust-script')).isSymbolicLink()).toBe(true);
  box.polyrun('shim', 'remove', '--dir', 'd');
  expect(box.list('d')).toEqual(['cargo-eval']);
});
