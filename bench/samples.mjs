// The programs that are timed. Each has the word hello, which an edit changes.
import fs from 'node:fs';
import { SHEBANG, write } from './rig.mjs';

export const C = '#include <stdio.h>\nint main(void) { puts("hello"); }\n';

export const PICOCLI = '// --- polyrun\n// deps: [info.picocli:picocli:4.7.6]\n// ---\n';

const CLAP = 'clap = { version = "4", features = ["derive"] }';
export const SERDE = ['serde = { version = "1", features = ["derive"] }', 'serde_json = "1"'];
const RUST = `use clap::Parser;
#[derive(Parser)]
struct Args { name: Option<String> }
fn main() { println!("hello {}", Args::parse().name.unwrap_or_default()); }
`;

/** One of the longer programs. Those named orders work for as long as their count says. */
export function program(name) {
  return fs.readFileSync(new URL(`programs/${name}`, import.meta.url), 'utf8');
}

export function writeScriptisto(name, code = C) {
  const [compiler, source] = name.endsWith('.c') ? ['cc', 'main.c'] : ['c++', 'main.cpp'];
  const block = [
    'scriptisto-begin',
    `script_src: ${source}`,
    `build_cmd: ${compiler} -O2 ${source} -o script`,
    'scriptisto-end',
  ];
  return write(name, `#!/usr/bin/env scriptisto\n${block.map((line) => `// ${line}\n`).join('')}${code}`);
}

/** One program with clap, for each runner of Rust: name to command. */
export function writeRust(stem, code = RUST, moreCrates = []) {
  const table = ['[dependencies]', CLAP, ...moreCrates];
  const comment = ['```cargo', ...table, '```'].map((line) => `//! ${line}\n`).join('');
  const frontmatter = ['---', 'package.edition = "2021"', ...table, '---', ''].join('\n');
  const cargo = 'RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target CARGO_BUILD_BUILD_DIR=target cargo -q -Zscript';
  return {
    polyrun: [write(`${stem}.rs`, SHEBANG + comment + code)],
    'rust-script': [write(`${stem}-peer.rs`, `#!/usr/bin/env rust-script\n${comment}${code}`)],
    'cargo -Zscript': [write(`${stem}-cargo.rs`, `#!/usr/bin/env -S ${cargo}\n${frontmatter}${code}`)],
  };
}

/** A shell command that gives each file a text that it has never had. */
export function editing(...files) {
  return `sed -i "s/hello[0-9]*/hello$(date +%s%N)/" ${files.join(' ')}`;
}
