// What a Rust build makes of the script's text, its place and its mistakes.
import fs from 'node:fs';
import net from 'node:net';
import { expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../../support/sandbox';

test('a script that includes itself sees an edit of its shebang', ({ box }) => {
  box.need('rustc');
  for (const shebang of [SHEBANG, '#!/usr/bin/env -S polyrun run\n']) {
    box.write('a.rs', `${shebang}fn main() { print!("{}", include_str!("a.rs").lines().next().unwrap()); }`);
    expect(box.polyrun('a.rs')).toBe(shebang.trim());
  }
});

test('a copy shares the build unless it can see its path', ({ box }) => {
  box.need('rustc');
  for (const folder of ['x', 'y']) {
    expect(box.polyrun(box.write(`${folder}/a.rs`, 'fn main() { print!(file!()); }'))).toBe('a.rs');
    const file = box.write(`${folder}/b.ers`, 'fn main() { print!(file!()); }');
    expect(box.polyrun(file)).toBe(file);
  }
  expect(box.entries()).toHaveLength(3);
});

test('files are found in crowded folders, however their path is spelt', ({ box }) => {
  box.need('rustc');
  for (let n = 0; n < 1001; n++) for (const folder of ['.', 'd']) box.write(`${folder}/${n}`, String(n));
  box.write('d/a.rs', 'fn main() { print!("{}{}", include_str!(concat!("..", "/7")), include_str!("8")); }');
  expect(box.polyrun('d/a.rs')).toBe('78');
});

test.for([
  ['rustc', ''],
  ['Cargo', '---\nfeatures.a = []\n---\n'],
  ['Cargo, for a polyrun block', '// --- polyrun\n// deps: [itoa]\n// ---\n'],
  ['rustc, for rust-script', '#!/usr/bin/env rust-script\n'],
])('gdb finds the source and its modules after a build by %s', ([, head], { box }) => {
  box.need('cargo', 'gdb');
  for (const folder of ['x', 'y']) {
    box.write(
      `${folder}/a.rs`,
      `${head}mod m;\nfn main() { m::f(); print!("{}", std::env::current_exe().unwrap().display()); }`,
    );
    box.write(`${folder}/m.rs`, 'pub fn f() {}');
    const program = box.polyrun('--debug', `${folder}/a.rs`);
    const commands = ['a::main', 'a::m::f'].flatMap((name) => ['-ex', `list ${name}`, '-ex', 'info source']);
    const { stdout } = box.run(['gdb', '-batch', '-nx', ...commands, program]);
    for (const name of ['a.rs', 'm.rs']) expect(stdout).toContain(`Located in ${box.path(`${folder}/${name}`)}`);
  }
});

test.for([
  ['[package]\nedition = "2099"', '3:11'],
  ['[package]\nedition = "2099"\n[features]\na = []', '3:11'],
  ['[features]\na = []\n[package]\nversion = "one"', '5:11'],
  ['[package]\nrust-version = "new"', '3:16'],
  ['[package]\nname = "a b"\n[features]\na = []', '3:8'],
  ['[features]\na = []\nb = ["a", "missing"]', '4:'],
  ['[dependencies]\nhex = "0.4"\nitoa = "one"', '4:'],
  ['[profile.dev]\nopt-level = "fast"', '3:13'],
])('the bad value in %j is reported at %s', ([toml, place], { box }) => {
  box.need('cargo');
  box.write('a.rs', `---\n${toml}\n---\nfn main() {}`);
  const message = box.fails(125, ['polyrun', 'a.rs']);
  expect(message).toContain(`polyrun: a.rs:${place}`);
  expect(message).not.toContain('Cargo.toml');
});

test('a comment manifest that Cargo does not read is named when the build fails', ({ box }) => {
  box.need('rustc');
  const head = '#!/usr/bin/env -S cargo -Zscript\n//! ```cargo\n//! dependencies.hex = "0.4"\n//! ```\n';
  box.write('a.rs', `${head}fn main() { hex::encode(""); }`);
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('the manifest in the comment on line 2');
  box.write('a.rs', `${head}fn main() {}`);
  expect(box.polyrun('a.rs')).toBe('');
});

test('tests, includes and unstable features count only as code', ({ box }) => {
  box.need('rustc');
  box.write('a.rs', 'let text = "\ninclude!(x); #[test]";\nprint!("{}", text.len());');
  expect(box.polyrun('a.rs')).toBe('21');
  expect(box.polyrun('test', 'a.rs')).toContain('0 passed');
  box.write('main.in', 'fn main() { print!("included"); }');
  box.write('b.rs', '/* The program. */ std::include!("main.in");');
  expect(box.polyrun('b.rs')).toBe('included');
  box.write('checks.rs', '#[test] fn passes() {}');
  box.write('c.rs', '#![feature(never_type, test)]\nextern crate test;\nmod checks;');
  expect(box.polyrun('test', 'c.rs')).toContain('1 passed');
});

test('a script with its own run is ejected with its modules', ({ box }) => {
  box.need('rustc', 'make');
  box.write('a.rs', withBlock('// ', 'run: ./script', 'mod m;\nfn main() { print!("{}", m::N); }'));
  box.write('m.rs', 'pub const N: u8 = 4;');
  box.run(['polyrun', 'eject', 'a.rs', 'out']);
  expect(box.sh('cd out && make -s && ./run.sh')).toBe('4');
});

test('a Cargo.lock in --pkg-path is obeyed, and an edit of it is noticed', ({ box }) => {
  box.need('cargo');
  box.shims('rust-script');
  // itoa has had this constant since 1.0.12.
  const code = 'fn main() { print!("{}", <u8 as itoa::Integer>::MAX_STR_LEN); }';
  box.write('a.rs', `#!/usr/bin/env -S rust-script --pkg-path p\n// cargo-deps: itoa="1"\n${code}`);
  expect([box.out(['./a.rs']), box.polyrun('a.rs')]).toEqual(['3', '3']);
  box.sh('cd p && cargo generate-lockfile -q && cargo update -q -p itoa --precise 1.0.1');
  expect(box.fails(1, ['./a.rs'])).toContain('MAX_STR_LEN');
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('MAX_STR_LEN');
  fs.rmSync(box.path('p/Cargo.lock'));
  expect(box.polyrun('a.rs')).toBe('3');
});

test("sccache builds a script of Cargo's dialect", async ({ box }) => {
  box.need('cargo', 'sccache');
  const server = net.createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const port = String(server.address().port);
  await new Promise((resolve) => server.close(resolve));
  const env = { RUSTC_WRAPPER: 'sccache', SCCACHE_DIR: box.path('../sccache'), SCCACHE_SERVER_PORT: port };
  box.write('a.rs', '---\ndependencies.itoa = "1"\n---\nfn main() { print!("{}", itoa::Buffer::new().format(2)); }');
  box.run(['sccache', '--start-server'], { env, stdio: 'ignore' });
  try {
    expect(box.out(['polyrun', 'a.rs'], { env })).toBe('2');
    expect(box.out(['sccache', '-s'], { env })).toMatch(/^Cache misses +1$/m);
  } finally {
    box.run(['sccache', '--stop-server'], { env });
  }
});

const LONG = 12 * 1024 * 1024;
test.for([
  ['comment lines', () => '//! ```cargo\n//! ```\n\n'.repeat(40_000)],
  ['comments on one line', () => `// cargo\n${'/*! */'.repeat(400_000)}`],
  ['a string', () => `const S: &str = "${'→'.repeat(LONG / 3)}";`],
  ['a comment', () => `// cargo → ${'x'.repeat(LONG)}`],
  ['a word', () => `// →\n${'x'.repeat(LONG)}`],
  ['blank lines', () => `// cargo${'\n'.repeat(1_000_000)}`],
  ['nesting', () => '/*'.repeat(200_000) + '*/'.repeat(200_000) + '('.repeat(200_000)],
  ['blanks after a fence', () => `//! ~~~${' '.repeat(1_000_000)}\`cargo`],
  ['blanks after a hyphen', () => `-${' '.repeat(1_000_000)}x`],
  ['a list of dependencies', () => `// cargo-deps: a={version="1", package="${'x'.repeat(900_000)}"}`],
])('a script with very long %s is read', ([, text], { box }) => {
  box.write('a.ers', `${text()}\n`);
  expect(box.json('explain', '--json', 'a.ers').commands).not.toEqual([]);
});
