// The programs around an expression or a line filter, as templates that a user's own can replace.
import type { Snippet } from '../../model/snippet.js';

const SHOW = `
fn polyrun_show<T: std::fmt::Debug>(value: &T, even_unit: bool) {
    use std::io::Write;
    if !even_unit && std::any::type_name::<T>() == "()" { return; }
    if let Err(error) = writeln!(std::io::stdout(), "{:?}", value) {
        if error.kind() != std::io::ErrorKind::BrokenPipe { eprintln!("Error: {}", error); }
        std::process::exit(1);
    }
}
`;

function expression(showsUnit: boolean): string {
  return `#{prelude}#[allow(unreachable_code)] fn polyrun_evaluate() -> Result<(), Box<dyn std::error::Error>> { polyrun_show(&{
#{script}
}, ${showsUnit}); Ok(()) }

fn main() {
    if let Err(error) = polyrun_evaluate() {
        eprintln!("Error: {}", error);
        std::process::exit(1);
    }
}
${SHOW}`;
}

function loop({ kind, runner }: Snippet): string {
  const isOwned = runner === 'cargo-eval';
  const keepsEnding = runner === 'rust-script' || runner === 'cargo-script';
  const trimmed = `line.strip_suffix('\\n').map_or(&*line, |rest| rest.strip_suffix('\\r').unwrap_or(rest))`;
  const line = keepsEnding ? '&line' : isOwned ? `${trimmed}.to_owned()` : trimmed;
  const [countType, count] = kind === 'loop-count' ? [', usize', isOwned ? ', number - 1' : ', number'] : ['', ''];
  return `#{prelude}#[allow(unused_imports)] use std::io::prelude::*; fn main() { let mut filter = polyrun_filter({
#{script}
});
    let mut line = String::new();
    for number in 1usize.. {
        line.clear();
        match std::io::stdin().read_line(&mut line) {
            Ok(0) => break,
            Ok(_) => polyrun_show(&filter(${line}${count}), false),
            Err(error) => {
                eprintln!("Error: line {} of the input: {}", number, error);
                std::process::exit(1);
            }
        }
    }
}

fn polyrun_filter<F: FnMut(${isOwned ? 'String' : '&str'}${countType}) -> T, T>(filter: F) -> F { filter }
${SHOW}`;
}

export function rustSnippet(snippet: Snippet): string {
  if (snippet.kind !== 'expr') return loop(snippet);
  return expression(snippet.runner === 'cargo-script' || snippet.runner === 'cargo-eval');
}
