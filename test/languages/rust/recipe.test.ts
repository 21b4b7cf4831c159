import fs from 'node:fs';
import { expect } from 'vitest';
import { SHEBANG, settle, test, withBlock } from '../../support/sandbox';

/** Each takes the TOML of one dependency and fills lines 2 to 5. */
const FORMS = {
  frontmatter: (dep) => `---cargo\n[dependencies]\n${dep}\n---\n`,
  backticks: (dep) => `\`\`\`cargo\n[dependencies]\n${dep}\n\`\`\`\n`,
  'doc lines': (dep) => `//! \`\`\`cargo\n//! [dependencies]\n//! ${dep}\n//! \`\`\`\n`,
  'doc block': (dep) => `/*! \n * \`\`\`cargo\n * dependencies.${dep}\n * \`\`\` */\n`,
  'short form': (dep) => `// A licence.\n\n// cargo-deps: ${dep}\n\n`,
  'polyrun block': (dep) => `// --- polyrun\n// deps:\n//   - '${dep}'\n// ---\n`,
};
const compiled = (box, script) => {
  const { stdout, stderr, status } = box.run(['polyrun', '--verbose', script]);
  expect(status, stderr).toBe(0);
  return { stdout, crates: [...stderr.matchAll(/Compiling (\S+)/g)].map((match) => match[1]) };
};
const library = (box, value) => {
  box.write('units/Cargo.toml', '[package]\nname = "units"\nversion = "0.1.0"\nedition = "2021"\n');
  return box.write('units/src/lib.rs', `pub const N: u8 = ${value};`);
};

test('every manifest form takes serde_json, which each profile compiles once', ({ box }) => {
  box.need('cargo');
  const code = (n) => `fn main() { println!("{}", serde_json::json!({"n": ${n}})); }\n`;
  const withDependencies = Object.values(FORMS).map((form, index) => {
    box.write(`s${index}.rs`, SHEBANG + form('serde_json = "1"') + code(index));
    const { stdout, crates } = compiled(box, `s${index}.rs`);
    expect(stdout).toBe(`{"n":${index}}\n`);
    return crates.length > 1 && crates.includes('serde_json');
  });
  expect(withDependencies).toEqual([true, false, true, false, false, false]);
  box.write('s2.rs', SHEBANG + FORMS['doc lines']('serde_json = "1"') + code(7));
  expect(compiled(box, 's2.rs')).toEqual({ stdout: '{"n":7}\n', crates: ['s2'] });
  box.out(['./s0.rs']);
  expect(box.cached(['./s0.rs'])).toBe('{"n":0}');
  expect(box.list()).toEqual([0, 1, 2, 3, 4, 5].map((n) => `s${n}.rs`));
});

test.for(Object.keys(FORMS))('errors and panics name the line in the %s form', (name, { box }) => {
  box.need('cargo');
  const head = SHEBANG + FORMS[name]('itoa = "1"');
  const bodies = [(line) => `fn main() {\n${line}\n}\n`];
  if (!/^(frontmatter|backticks)$/.test(name)) bodies.push((line) => `let _ = "fn main() {}";\n${line} // last`);
  for (const body of bodies) {
    box.write('sub/my tool.rs', head + body('let _: u8 = "";'));
    const error = box.fails(125, ['./sub/my tool.rs']);
    expect(error).toContain('--> ./sub/my tool.rs:7:13');
    expect(error).not.toContain('Compiling');
    box.write('sub/my tool.rs', head + body('panic!("{}", itoa::Buffer::new().format(4));'));
    const isInPlace = /^(doc|short)/.test(name) && body === bodies[0];
    const file = isInPlace ? box.path('sub/my tool.rs') : 'my tool.rs';
    expect(box.fails(101, ['./sub/my tool.rs'])).toContain(`at ${file}:7:1:\n4`);
  }
  box.write('a.rs', `${SHEBANG}${FORMS[name]('no-such-crate-q7z = "1"')}fn main() {}`);
  expect(box.fails(125, ['./a.rs'])).toMatch(/no matching package[\s\S]*polyrun: \.\/a\.rs:4:\d+: installing/);
});

test.for([
  ['---\nx = \n---', '2:5: invalid TOML'],
  ['---\nx = 1', '1:1: the frontmatter is not closed'],
  ['---\n ---', '1:1: the frontmatter is not closed'],
  ['--\n--', "1:1: the frontmatter's fence is too short"],
  [`${'-'.repeat(256)}\n`, "1:1: the frontmatter's fence is too long"],
  ['--- Cargo\n---', "1:5: unsupported frontmatter infostring 'Cargo'"],
  ['---cargo,x\n---', '1:4: unsupported'],
  ['---\n----', '2:4: the closing fence is longer'],
  ['---\n--- // note', '2:4: the closing fence has text after it'],
  ['---\n---\n\n---\n---', '4:1: a second frontmatter'],
  [' ---\n---', "1:1: the frontmatter's fence is indented"],
  ['---\n\n[lib]\n---', "3:1: 'lib' is not allowed"],
  ['---\npackage.build = false\n---', "2:1: 'package.build' is not allowed"],
  ['//! ```cargo\n//! [dependencies]\n', '1:5: the cargo block is not closed'],
  ['//! ```cargo\n//!   a = = 1\n//! ```', '2:11: invalid TOML'],
  ['// cargo-deps: a="1", b=1', "1:25: 'dependencies.b' must be a version in quotes"],
  ['// cargo-deps: a\n// cargo-deps: b', '2:1: two manifests in one script: a cargo-deps line on line 1'],
  ['// --- polyrun\n// deps: ["--locked"]\n// ---', "2:11: the dependency '--locked' is not a crate"],
])('%j is an error in the script', ([head, message], { box }) => {
  box.write('a.rs', `${head}\nfn main() {}\n`);
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain(`a.rs:${message}`);
});

test.for([
  ['a byte order mark', '\ufeff---\r\ndependencies.itoa = "1"\r\n---\r\n'],
  ['a longer fence', '----\npackage.description = """\n---\n"""\ndependencies.itoa = "1"\n----\n'],
  ['a range and a table', '// Cargo-Deps : itoa=">=1, <2", hex={version="0.4", default-features=false},\n'],
  ['an attribute before it', '#![allow(unused)]\n/// ~~~CARGO\n///\t[dependencies]\n/// itoa = "1"\n/// ~~~\n'],
  [
    'a flush-left array',
    '/*!\n```text\n```\n```cargo\n[dependencies.itoa]\nfeatures = [\n  ]\nversion = "1"\n```\n*/\n',
  ],
])('a manifest is read despite %s', ([, head], { box }) => {
  box.need('cargo');
  box.write('a.rs', `${head}fn main() { println!("{}", itoa::Buffer::new().format(4)); }`);
  expect(box.polyrun('a.rs')).toBe('4');
});

test.for([
  ['a.rs', SHEBANG, 2021, false],
  ['a.rs', '---\n---\n', 2024, true],
  ['a', '#!/usr/bin/env -S cargo -Zscript\n', 2024, true],
  ['a.ers', '', 2021, false],
  ['a.crs', '', 2015, false],
  ['a', '#!/usr/bin/env -S cargo eval --\n', 2018, false],
])('%s with %j is edition %i, without Cargo', ([name, head, edition, isDebug], { box }) => {
  box.need('rustc');
  box.write(name, `${head}fn main() { println!("{}", cfg!(debug_assertions)); }`);
  const env = { CARGO_HOME: box.path('none') };
  const { commands } = JSON.parse(box.out(['polyrun', 'explain', '--json', `./${name}`], { env }));
  expect(commands).toEqual([expect.stringMatching(`^rustc --edition=${edition}`)]);
  expect(box.out(['polyrun', `./${name}`], { env })).toBe(String(isDebug));
});

test.for([
  ['2-go', 'go'],
  ['My Tool.v2', 'My-Tool-v2'],
  ['my_tool v2', 'my_tool_v2'],
  ['123', 'package'],
  ['café', 'café'],
  ['build', 'build'],
])("Cargo's package for %s is %s", ([stem, name], { box }) => {
  box.need('cargo');
  box.write(`${stem}.rs`, '---\n[features]\na = []\n---\nfn main() { println!("{}", env!("CARGO_PKG_NAME")); }');
  expect(box.polyrun(`${stem}.rs`)).toBe(name);
});

test.for(['', 'features.a = []'])("Cargo's variables and configuration, with %j", (extra, { box }) => {
  box.need('cargo');
  const names = ['MANIFEST_PATH', 'MANIFEST_DIR', 'PKG_VERSION_PRE', 'PKG_AUTHORS'].map((name) => `CARGO_${name}`);
  if (extra) {
    names.push('FROM_CONFIG');
    box.write('.cargo/config.toml', '[env]\nFROM_CONFIG = "set"');
  }
  const prints = names.map((name) => `println!("{} {}", env!("${name}"), std::env::var("${name}").unwrap());`);
  const head = `---\npackage.version = "1.2.3-rc"\npackage.authors = ["a", "b"]\n${extra}\n---\n`;
  for (const file of ['d/a.rs', 'e/a.rs']) {
    const path = box.write(file, `${head}fn main() { ${prints.join('')} }`);
    const values = [path, path.slice(0, -5), 'rc', 'a:b', ...(extra ? ['set'] : [])];
    expect(box.out(['polyrun', path], { cwd: '/' })).toBe(values.map((value) => `${value} ${value}`).join('\n'));
  }
});

test.for([
  ['pub(crate) fn main() { println!("1"); }'],
  ['#[inline] fn\nmain() { println!("1"); }'],
  ['mod m { pub fn main() { println!("1"); } }\nuse m::main;'],
  ['macro_rules! m { () => { fn main() { println!("1"); } } }\nm!();'],
  ['mod m {\nfn main() {} }\n/* /* */\nfn main() {} */ let _ = (r#"\nfn main("#, \'"\'); println!("1"); // end'],
  ['//! Docs.\n#![allow(unused)]\nprintln!("{}", "1".parse::<u8>()?);'],
])('main is found by tokens in %j', ([code], { box }) => {
  box.need('rustc');
  box.write('a.ers', code);
  expect(box.polyrun('a.ers')).toBe('1');
});

test.for(['', '// cargo-deps: itoa\n'])('modules and included files are tracked, with %j', (head, { box }) => {
  box.need('cargo');
  const included = 'include!(concat!(env!("RUST_SCRIPT_BASE_PATH"), "/c.in"))';
  box.write('d/a.ers', `${head}mod m;\nfn main() { println!("{}{}{}", m::N, include_str!("../b.txt"), ${included}); }`);
  const files = { 'd/m.rs': 'pub const N: u8 = 1;', 'b.txt': '1', 'd/c.in': '1' };
  for (const [name, text] of Object.entries(files)) box.write(name, text);
  const outputs = [box.polyrun('d/a.ers')];
  for (const [name, text] of Object.entries(files)) {
    box.write(name, text.replace('1', '2'));
    outputs.push(box.polyrun('d/a.ers'));
  }
  expect(outputs).toEqual(['111', '211', '221', '222']);
  expect(box.list('d')).toEqual(['a.ers', 'c.in', 'm.rs']);
});

test('an edit in a path dependency is noticed, even one that Cargo would miss', async ({ box }) => {
  box.need('cargo');
  const file = library(box, 1);
  box.write('outer/Cargo.toml', 'package = { name = "outer", edition = "2021" }\ndependencies.units.path = "../units"');
  box.write('outer/src/lib.rs', 'pub fn n() -> String { units::N.to_string() }');
  box.write('a.rs', `${SHEBANG}// cargo-deps: outer={path="outer"}\nprintln!("{}", outer::n());`);
  expect(box.out(['./a.rs'])).toBe('1');
  library(box, 2);
  expect(box.out(['./a.rs'])).toBe('2');
  library(box, 3);
  fs.utimesSync(file, 1, 1);
  expect(box.out(['./a.rs'])).toBe('3');
  box.write('units/build.rs', 'fn main() { println!("cargo:rustc-env=N={}", std::fs::read_to_string("n").unwrap()); }');
  box.write('units/src/lib.rs', 'pub const N: &str = env!("N");');
  for (const value of ['4', '5']) {
    fs.utimesSync(box.write('units/n', value), 1, 1);
    expect(box.out(['./a.rs'])).toBe(value);
  }
  await settle();
  box.out(['./a.rs']);
  expect(box.cached(['./a.rs'])).toBe('5');
  expect(box.list('units')).toEqual(['Cargo.toml', 'build.rs', 'n', 'src']);
});

test('a git dependency builds, and parallel scripts of one name each get their own program', async ({ box }) => {
  box.need('cargo', 'git');
  library(box, 9);
  box.sh('cd units && git init -q && git add . && git -c user.name=t -c user.email=t@example.com commit -qm first');
  const env = { CARGO_HOME: box.path('home') };
  const runs = [1, 2, 3, 4].map((n) => {
    box.write(
      `${n}/a.rs`,
      `// cargo-deps: units={git="file://${box.path('units')}"}\nprintln!("{}", units::N + ${n});`,
    );
    return box.start(['polyrun', `${n}/a.rs`], { env }).done;
  });
  expect((await Promise.all(runs)).map(({ stdout, stderr }) => stdout + stderr)).toEqual([
    '10\n',
    '11\n',
    '12\n',
    '13\n',
  ]);
});

test('test, bench, --features, --debug, --toolchain, --offline and a name without its extension', ({ box }) => {
  box.need('cargo');
  const code = `fn main() { println!("{} {}", cfg!(feature = "a"), cfg!(debug_assertions)); }
#[test] fn passes() { assert_eq!(hex::encode("a"), "61"); }
#[test] fn fails() { panic!(); }`;
  box.write('t.rs', `//! \`\`\`cargo\n//! features.a = []\n//! dev-dependencies.hex = "0.4"\n//! \`\`\`\n${code}`);
  expect(box.polyrun('t')).toBe('false false');
  expect(box.polyrun('--features', 'a', '--debug', '--offline', 't')).toBe('true true');
  expect(box.polyrun('test', 't', 'passes')).toContain('1 passed');
  box.fails(101, ['polyrun', 'test', 't']);
  box.write(
    'b.rs',
    '#![feature(test)]\nextern crate test;\n#[bench] fn add(b: &mut test::Bencher) { b.iter(|| 1 + 1); }',
  );
  expect(box.polyrun('bench', 'b.rs')).toMatch(/add \.\.\. bench: .* ns\/iter/);
  expect(box.fails(127, ['polyrun', '--offline', '--toolchain', '1.2.3', 't'])).toMatch(/1\.2\.3|rustup/);
  const offline = box.fails(125, ['polyrun', '--offline', '-d', 'itoa@1', 'b.rs'], {
    env: { CARGO_HOME: box.path('empty') },
  });
  expect(offline).toContain('offline');
  box.write('a.sh', withBlock('# ', 'deps: [jq]'));
  expect(box.fails(125, ['./a.sh'])).toMatch(/a\.sh:3:10: the dependency 'jq' cannot be installed[\s\S]*'setup'/);
  box.write('b.sh', '');
  expect(box.fails(2, ['polyrun', '--features', 'a', 'b.sh'])).toContain('--features does not apply');
});

test("Cargo's progress shows on a terminal", async ({ box }) => {
  box.need('cargo', 'script');
  const gate = box.gate();
  library(box, 1);
  box.write(
    'units/build.rs',
    `fn main() { std::process::Command::new("sh").args(["-c", "${gate.command}"]).status().unwrap(); }`,
  );
  box.write('a.rs', '// cargo-deps: units={path="units"}\n');
  const run = box.start(['script', '-qec', 'polyrun a.rs', '/dev/null'], { env: { TERM: 'xterm' } });
  await gate.reached();
  await run.sees(/building a\.rs \(\d+ s\) +Compiling units/);
  await gate.open();
  expect((await run.done).status).toBe(0);
});
