// Each program runs under polyrun and under the runner that it was written for.
import { describe, expect } from 'vitest';
import { expectSame } from '../../support/differential';
import { test } from '../../support/sandbox';

const RUST_SCRIPT = '#!/usr/bin/env rust-script\n';
const CARGO = '#!/usr/bin/env -S cargo -Zscript\n---\npackage.edition = "2021"\n';
const PLACE = 'println!("{}:{}:{}", file!(), line!(), column!());';
const HOOK = 'std::panic::set_hook(Box::new(|info| println!("{}", info.location().unwrap())));';

/** A procedural macro whose `value!()` is the text that this expression gives while the script is compiled. */
function macroCrate(expression) {
  return {
    'tools/probe/Cargo.toml': 'package = { name = "probe", edition = "2021" }\nlib.proc-macro = true',
    'tools/probe/src/lib.rs': `use proc_macro::TokenStream;
#[proc_macro] pub fn value(_: TokenStream) -> TokenStream { format!("{:?}", format!("{:?}", ${expression})).parse().unwrap() }`,
  };
}

/** `code` follows the manifest. Each runs under both tools. */
const PROGRAMS = {
  'places in the script, its modules and an included file': {
    code: `mod near; #[path = "../far.rs"] mod far;\nfn main() { ${PLACE} near::f(); near::deep::f(); far::f(); include!("part.in"); }`,
    files: {
      'tools/near.rs': `pub mod deep;\npub fn f() { ${PLACE} }`,
      'tools/near/deep.rs': `pub fn f() { ${PLACE} }`,
      'far.rs': `pub fn f() { ${PLACE} }`,
      'tools/part.in': `{ ${PLACE} }`,
    },
  },
  'the places of panics and callers': {
    code: `mod m;\nfn main() { ${HOOK}\n  println!("{}", m::caller());\n  let _ = std::panic::catch_unwind(m::fail);\n  None::<u8>.unwrap(); }`,
    files: {
      'tools/m.rs':
        '#[track_caller] pub fn caller() -> String { std::panic::Location::caller().to_string() }\npub fn fail() { panic!() }',
    },
    status: 101,
  },
  'its own bytes': { code: 'fn main() { println!("{:?}", include_str!("a.rs")); }\r\n// The end.\r\n' },
  'a file that a macro names': {
    code: 'macro_rules! call { ($name:ident) => { $name!("data.txt") } }\nfn main() { println!("{}", call!(include_str)); }',
    files: { 'tools/data.txt': 'data' },
  },
  'a module behind a comment': {
    code: 'mod /* beside */ m /* this file */;\nfn main() { println!("{}", m::N); }',
    files: { 'tools/m.rs': 'pub const N: u8 = 3;' },
  },
  'what the build is told': {
    code: 'fn main() { println!("{:?}", (cfg!(debug_assertions), env!(concat!("CAR", "GO")).ends_with("cargo"), env!("CARGO_PKG_VERSION"))); }',
  },
  'a manifest comment in code': {
    code: 'use std::process::exit;\n// cargo-deps: not = = toml\nfn main() { println!("ran"); exit(3) }',
    status: 3,
  },
  'a call through links': {
    code: `fn main() { ${PLACE} }`,
    files: { linked: { link: 'tools' }, 'tools/other.rs': { link: 'a.rs' } },
    word: './linked/other.rs',
  },
  'a folder with = and a blank': {
    code: `mod m;\nfn main() { ${PLACE} m::f() }`,
    files: { 'k=v w/m.rs': `pub fn f() { ${PLACE} }` },
    script: 'k=v w/a.rs',
  },
};

function underRustScript(box, { word = 'tools/a.rs', ...rest }) {
  box.need('cargo', 'rust-script');
  return expectSame(box, { own: ['rust-script', word], ours: ['polyrun', word], ...rest });
}

function underCargo(box, { word = 'tools/a.rs', ...rest }) {
  box.need('cargo');
  const env = { RUSTC_BOOTSTRAP: '1' };
  // An older Cargo has no frontmatter.
  box.write('../probe.rs', '---\n---\nfn main() {}');
  box.context.skip(
    box.run(['cargo', '-Zscript', 'verify-project', '--manifest-path', '../probe.rs'], { env }).status !== 0,
    'needs a newer Cargo',
  );
  return expectSame(box, { own: ['cargo', '-Zscript', word], ours: ['polyrun', word], env, ...rest });
}

describe.for([
  ['rust-script', underRustScript, RUST_SCRIPT, '//! ```cargo\n//! features.a = []\n//! ```\n'],
  ['Cargo', underCargo, `${CARGO}---\n`, undefined],
])('%s', ([, compare, head, manifest]) => {
  const check = (box, name, start) => {
    const { code, files, script = 'tools/a.rs', word = script, status } = PROGRAMS[name];
    compare(box, { files: { [script]: start + code, ...files }, word, status });
  };
  test.for(Object.keys(PROGRAMS))('%s', (name, { box }) => check(box, name, head));

  test.for(Object.keys(PROGRAMS).slice(0, 3))('%s, where the manifest needs Cargo', (name, { box }) =>
    check(box, name, manifest ? head + manifest : `${CARGO}features.a = []\n---\n`),
  );
});

test('rust-script: the file and column in a script without main', ({ box }) => {
  const code = '//! Docs.\nprintln!("{} {}", file!(), column!());\n';
  underRustScript(box, { files: { 'tools/a.ers': RUST_SCRIPT + code }, word: 'tools/a.ers' });
});

test('rust-script: a procedural macro works in the generated package', ({ box }) => {
  const facts =
    '(std::path::Path::new("Cargo.toml").exists(), std::path::Path::new("a.rs").exists(), std::env::current_dir().unwrap().to_str() == std::env::var("CARGO_MANIFEST_DIR").ok().as_deref())';
  const script = `${RUST_SCRIPT}// cargo-deps: probe={path="probe"}\nfn main() { println!("{}", probe::value!()); }`;
  underRustScript(box, { files: { ...macroCrate(facts), 'tools/a.rs': script } });
});

test("Cargo: a procedural macro works in the script's folder, and modules have Cargo's paths", ({ box }) => {
  const facts = '(std::env::current_dir(), std::env::var("CARGO_MANIFEST_DIR"), std::fs::read_to_string("note"))';
  const code =
    'mod m { pub const PATH: &str = module_path!(); }\nfn main() { println!("{} {}", probe::value!(), m::PATH); }';
  const script = `${CARGO}dependencies.probe.path = "probe"\n---\n${code}`;
  underCargo(box, { files: { ...macroCrate(facts), 'tools/note': 'beside', 'tools/a.rs': script } });
});

const FACTS =
  'fn main() { println!("{:?}", (cfg!(debug_assertions), cfg!(feature = "a"), option_env!("WORD"), std::env::var("WORD"))); }';

test.for([
  ['--debug -d itoa=1', 'fn main() { println!("{} {}", cfg!(debug_assertions), itoa::Buffer::new().format(5)); }'],
  ['-w "env WORD=wrapped"', FACTS],
  ['-b /usr', 'fn main() { println!("{}", env!("RUST_SCRIPT_BASE_PATH")); }'],
])('a shebang with rust-script %s', ([options, code], { box }) => {
  const files = { 'a.rs': `#!/usr/bin/env -S rust-script ${options}\n${code}` };
  expect(underRustScript(box, { files, word: 'a.rs', own: ['./a.rs'] }).stderr).toBe('');
});

test.for([
  ['-q -Zscript run --release --features a --manifest-path'],
  [`-Z script --config 'env.WORD="set"' --config profile.dev.debug-assertions=false`],
  ['-Zscript --config extra.toml run --profile small --manifest-path'],
])('a shebang with cargo %s', ([options], { box }) => {
  const manifest = '---\npackage.edition = "2021"\nfeatures.a = []\nprofile.small.inherits = "release"\n---\n';
  const files = {
    'a.rs': `#!/usr/bin/env -S cargo ${options}\n${manifest}${FACTS}`,
    'extra.toml': 'env.WORD = "file"',
  };
  expect(underCargo(box, { files, word: 'a.rs', own: ['./a.rs'] }).stderr).toBe('');
});
