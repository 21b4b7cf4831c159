// The programs that are timed. Each has the word hello, which an edit changes.
import { SHEBANG, write } from './rig.mjs';

export const C = '#include <stdio.h>\nint main(void) { puts("hello"); }\n';

const SCRIPTISTO_BLOCK = `// scriptisto-begin
// script_src: main.c
// build_cmd: cc -O2 main.c -o script
// scriptisto-end
`;

const CLAP = 'clap = { version = "4", features = ["derive"] }';
const RUST = `use clap::Parser;
#[derive(Parser)]
struct Args { name: Option<String> }
fn main() { println!("hello {}", Args::parse().name.unwrap_or_default()); }
`;

export function writeScriptisto(name) {
  return write(name, `#!/usr/bin/env scriptisto\n${SCRIPTISTO_BLOCK}${C}`);
}

/** One program with clap, for each runner of Rust: name to command. */
export function writeRust(stem) {
  const comment = `//! \`\`\`cargo\n//! [dependencies]\n//! ${CLAP}\n//! \`\`\`\n`;
  const frontmatter = `---\npackage.edition = "2021"\n[dependencies]\n${CLAP}\n---\n`;
  const cargo = 'RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target CARGO_BUILD_BUILD_DIR=target cargo -q -Zscript';
  return {
    polyrun: [write(`${stem}.rs`, SHEBANG + comment + RUST)],
    'rust-script': [write(`${stem}-peer.rs`, `#!/usr/bin/env rust-script\n${comment}${RUST}`)],
    'cargo -Zscript': [write(`${stem}-cargo.rs`, `#!/usr/bin/env -S ${cargo}\n${frontmatter}${RUST}`)],
  };
}

/** A shell command that gives each file a text that it has never had. */
export function editing(...files) {
  return `sed -i "s/hello[0-9]*/hello$(date +%s%N)/" ${files.join(' ')}`;
}
