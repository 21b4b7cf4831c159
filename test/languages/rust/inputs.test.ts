// A Rust script is built again when anything that its build read changes, and not otherwise.
import fs from 'node:fs';
import { expect } from 'vitest';
import { auditBuild } from '../../support/audit';
import { test, withBlock } from '../../support/sandbox';

const USES_LIB = '---\ndependencies.lib.path = "lib"\n---\nfn main() { print!("{}", lib::v()) }';
const CALLS_C = '#[link(name = "own")] extern "C" { fn own() -> i32; }\nfn main() { print!("{}", unsafe { own() }) }';
const READING_MACRO = `#[proc_macro]
pub fn read(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    std::fs::read_to_string(name.to_string().trim_matches('"')).unwrap_or("0".into()).parse().unwrap()
}`;
const INCLUDES_BYTE = `std::arch::global_asm!(".globl BYTE", "BYTE: .incbin \\"byte\\"");
extern "C" { static BYTE: u8; }
fn main() { print!("{}", unsafe { BYTE } as char) }`;
const HARMLESS = [
  // Cargo looks for targets that a dependency never builds, and for a README, of which it takes only the name.
  /^(lib|mac)\/(README|src\/(bin|main\.rs)$|examples$|tests$|benches$)/,
  // Cargo asks whether a value of `--config` is a file.
  /^build\.build-dir = /,
  // These are declared inputs, which `explain` lists only once they exist.
  /^\.cargo(\/config(\.toml)?)?$/,
  // rustc makes sure that no output would overwrite a source.
  /^liba\.rmeta$/,
  // The system's linker script names this library without a folder. The program loads the system's in any case.
  /^libgcc_s\.so\.1$/,
];

function crate(box, folder, code, more = '') {
  const name = folder.split('/').at(-1);
  box.write(`${folder}/Cargo.toml`, `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${more}`);
  box.write(`${folder}/src/lib.rs`, code);
}

/** Leaves a modification time that Cargo takes for unchanged. */
function restore(box, name, text) {
  fs.utimesSync(box.write(name, text), 1e9, 1e9);
}

function archive(box, folder, value) {
  box.write(`${folder}/own.c`, `int own(void) { return ${value}; }`);
  box.sh('cc -fPIC -c own.c && ar rcs libown.a own.o && rm own.c own.o', { cwd: folder });
}

/** A build that another script's `build` starts cannot be observed. */
function unobserved(box, script) {
  const inner = `POLYRUN_CACHE_DIR=${box.root}/inner polyrun ${box.path(script)} > out`;
  box.write('../outer.sh', withBlock('# ', `build: ${inner}\nrun: cat ./out`));
  return box.polyrun('--force', '../outer.sh');
}

function expectNoBuild(box, files, options) {
  for (const file of files) box.write(file, 'unrelated');
  expect(JSON.parse(box.out(['polyrun', 'explain', '--json', 'a.rs'], options)).reasons).toEqual([]);
}

test.for(['old', 'new'])(
  "a path dependency and its build script are followed in Cargo's %s layout",
  (layout, { box, skip }) => {
    box.need('cargo');
    const isNew = layout === 'new';
    const env = isNew ? { RUSTC_BOOTSTRAP: '1', CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT: 'true' } : {};
    const run = () => box.out(['polyrun', 'a.rs'], { env });
    box.write('a.rs', USES_LIB);
    crate(box, 'lib', 'pub fn v() -> u8 { 1 }');
    expect(run()).toBe('1');
    skip(isNew && !box.cacheFiles().some((file) => file.includes('/build/lib/')), 'needs a Cargo with the new layout');
    expectNoBuild(box, ['notes', 'lib/notes', 'lib/src/unused.rs'], { env });
    restore(box, 'lib/src/lib.rs', 'pub fn v() -> &\'static str { option_env!("V").unwrap_or("2") }');
    expect(run()).toBe('2');
    box.write('data', '3');
    box.write(
      'lib/build.rs',
      `fn main() {
        println!("cargo:rerun-if-changed=build.rs");
        println!("cargo:rustc-env=V={}", std::fs::read_to_string("../data").unwrap());
    }`,
    );
    expect(run()).toBe('3');
    // Cargo keeps the dependency through this build, so only the ledger knows of the file.
    box.write('a.rs', `${USES_LIB} `);
    expect(run()).toBe('3');
    box.write('data', '4');
    expect(run()).toBe('4');
    expectNoBuild(box, ['more', 'lib/more'], { env });
  },
);

test('what a procedural macro reads or misses is an input, in the script and in a dependency', ({ box }) => {
  box.need('cargo');
  crate(box, 'mac', READING_MACRO, '[lib]\nproc-macro = true');
  crate(box, 'lib', 'pub fn v() -> u8 { mac::read!("data") }', '[dependencies]\nmac.path = "../mac"');
  const head = '---\ndependencies.lib.path = "lib"\ndependencies.mac.path = "mac"\n---\n';
  box.write('a.rs', `${head}fn main() { print!("{}{}", lib::v(), mac::read!("own")) }`);
  expect(box.polyrun('a.rs')).toBe('00');
  box.write('own', '1');
  expect(box.polyrun('a.rs')).toBe('01');
  box.write('lib/data', '2');
  expect(box.polyrun('a.rs')).toBe('21');
  expectNoBuild(box, ['notes', 'lib/notes']);
  auditBuild(box, 'a.rs', { harmless: HARMLESS });
  box.write('.cargo/config.toml', 'build.rustflags = ["--no-such-flag"]');
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('no-such-flag');
});

test('unobserved, a declared input has a path dependency compiled again', ({ box }) => {
  box.need('cargo');
  crate(box, 'mac', READING_MACRO, '[lib]\nproc-macro = true');
  crate(box, 'lib', 'pub fn v() -> u8 { mac::read!("data") }', '[dependencies]\nmac.path = "../mac"');
  const block = `deps: ['lib = { path = "lib" }']\ninputs: [lib/data]`;
  box.write('a.rs', withBlock('// ', block, 'fn main() { print!("{}", lib::v()) }'));
  for (const value of ['1', '2']) {
    box.write('lib/data', value);
    expect(unobserved(box, 'a.rs')).toBe(value);
  }
});

test.for(['observed', 'unobserved'])(
  'a static library, and one that comes before it, are inputs when %s',
  (road, { box }) => {
    box.need('rustc', 'cc', 'ar');
    const run = () => (road === 'observed' ? box.polyrun('a.rs') : unobserved(box, 'a.rs'));
    box.write('a.rs', withBlock('// ', 'flags: [-L, first, -Lnative=second]', CALLS_C));
    for (const [folder, value] of [
      ['second', '1'],
      ['second', '2'],
      ['first', '3'],
    ]) {
      archive(box, folder, value);
      expect(run()).toBe(value);
    }
    if (road === 'unobserved') return;
    expectNoBuild(box, ['notes', 'first/notes', 'second/libother.a']);
    auditBuild(box, 'a.rs');
  },
);

test('a library that a build script or an included configuration names is an input', ({ box }) => {
  box.need('cargo', 'cc', 'ar');
  crate(box, 'lib', 'extern "C" { fn own() -> i32; }\npub fn v() -> i32 { unsafe { own() } }');
  const lines = ['rerun-if-changed=build.rs', `rustc-link-search=${box.path('c')}`, 'rustc-link-lib=static=own'];
  box.write('lib/build.rs', `fn main() { ${lines.map((line) => `println!("cargo:${line}");`).join('')} }`);
  box.write('a.rs', USES_LIB);
  box.write('b/b.rs', `---\npackage.edition = "2021"\n---\n${CALLS_C}`);
  box.write('b/.cargo/config.toml', 'include = ["more.toml"]');
  box.write('b/.cargo/more.toml', 'build.rustflags = ["-L", "../c"]');
  for (const value of ['1', '2']) {
    archive(box, 'c', value);
    expect([box.polyrun('a.rs'), box.polyrun('b/b.rs')]).toEqual([value, value]);
  }
  expectNoBuild(box, ['c/notes']);
  archive(box, 'd', 3);
  box.write('b/.cargo/more.toml', 'build.rustflags = ["-L", "../d"]');
  expect(box.polyrun('b/b.rs')).toBe('3');
});

test('a crate that RUSTFLAGS names, and a file that the assembler includes, are inputs', ({ box }) => {
  box.need('rustc');
  const env = { RUSTFLAGS: `--extern own=${box.path('libown.rlib')}` };
  box.write('a.rs', 'fn main() { print!("{}", own::V) }');
  box.write('b.rs', INCLUDES_BYTE);
  for (const value of ['1', '2']) {
    box.out(['rustc', '--crate-type=lib', box.write('own.rs', `pub const V: u8 = ${value};`)]);
    box.write('byte', value);
    expect([box.out(['polyrun', 'a.rs'], { env }), box.polyrun('b.rs')]).toEqual([value, value]);
  }
});

test("a module's other file is an error once it appears", ({ box }) => {
  box.need('rustc');
  box.write('a.rs', 'mod x; mod y; fn main() {}');
  for (const file of ['x.rs', 'y/mod.rs']) box.write(file, '');
  auditBuild(box, 'a.rs', { harmless: HARMLESS });
  expectNoBuild(box, ['z.rs', 'x/z.rs']);
  for (const rival of ['x/mod.rs', 'y.rs']) {
    box.write(rival, '');
    expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('E0761');
    fs.rmSync(box.path(rival));
  }
});

test('manifests of path dependencies and of their workspaces are inputs of resolving and building', ({ box }) => {
  box.need('cargo');
  box.write('a.rs', USES_LIB.replace('"lib"', '"w/in/lib"'));
  crate(box, 'w/in/lib', 'pub fn v() -> u8 { 1 }');
  box.run(['polyrun', 'lock', 'a.rs']);
  expect(box.polyrun('a.rs')).toBe('1');
  for (const value of [2, 3]) crate(box, `v${value}/more`, `pub const V: u8 = ${value};`);
  crate(box, 'w/in/lib', 'pub fn v() -> u8 { more::V }', '[dependencies]\nmore.workspace = true');
  box.write('w/Cargo.toml', '[workspace.dependencies]\nmore.path = "../v2/more"');
  // A lock pins only the crates that are fetched.
  expect(box.polyrun('a.rs')).toBe('2');
  box.write('w/in/Cargo.toml', '[workspace.dependencies]\nmore.path = "../../v3/more"');
  expect(box.polyrun('a.rs')).toBe('3');
});

test('a Cargo build is observed only while its code may read more than rustc reports', ({ box }) => {
  box.need('cargo');
  const head = '---\npackage.edition = "2021"\nfeatures.a = []\n---\n';
  for (const value of ['1', '2']) {
    box.write('a.rs', `${head}fn main() { print!("${value}") }`);
    expect(box.polyrun('a.rs')).toBe(value);
  }
  expect(box.json('explain', '--json', 'a.rs').inputs_from).toBe('reported');
  box.write('a.rs', head + INCLUDES_BYTE);
  for (const value of ['3', '4']) {
    box.write('byte', value);
    expect(box.polyrun('a.rs')).toBe(value);
  }
});

test('unobserved, a build script runs again for what it names, and not for an edit of the script', ({ box }) => {
  box.need('cargo');
  crate(box, 'lib', 'pub fn v() -> &\'static str { env!("V") }');
  box.write(
    'lib/build.rs',
    `fn main() {
        println!("cargo:rerun-if-changed=data");
        println!("cargo:rustc-env=V={}", std::process::id());
    }`,
  );
  box.write('lib/data', '1');
  box.write('a.rs', USES_LIB);
  const first = unobserved(box, 'a.rs');
  box.write('a.rs', `${USES_LIB} `);
  expect(unobserved(box, 'a.rs')).toBe(first);
  restore(box, 'lib/data', '2');
  expect(unobserved(box, 'a.rs')).not.toBe(first);
});

test('a patch counts from when its version fits', ({ box }) => {
  box.need('cargo');
  const head = '---\ndependencies.itoa = "1"\npatch.crates-io.itoa.path = "itoa"\n---\n';
  box.write('a.rs', `${head}fn main() { print!("{}", std::mem::size_of::<itoa::Buffer>() == 0) }`);
  crate(box, 'itoa', 'pub struct Buffer;');
  expect(box.polyrun('a.rs')).toBe('false');
  box.write('itoa/Cargo.toml', box.read('itoa/Cargo.toml').replace('0.1.0', '1.999.0'));
  expect(box.polyrun('a.rs')).toBe('true');
});

test('a copy of a script with dependencies from a registry shares its build', ({ box }) => {
  box.need('cargo');
  const text = withBlock('// ', 'deps: [itoa]', 'fn main() { print!("{}", itoa::Buffer::new().format(1)) }');
  for (const folder of ['x', 'y']) expect(box.polyrun(box.write(`${folder}/a.rs`, text))).toBe('1');
  expect(box.entries()).toHaveLength(1);
});
