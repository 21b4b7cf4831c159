#!/usr/bin/env polyrun
// --- polyrun
// lang: rust
// ---
// Greets each name on the command line.

fn main() {
    let mut names: Vec<_> = std::env::args_os().skip(1).collect();
    if names.is_empty() {
        names.push("world".into());
    }
    for name in names {
        println!("Hello, {}!", name.to_string_lossy());
    }
}
