// Gives a `main` to a script that is only statements, keeping every line's number.
import { rustHeader, rustTokens } from '../../util/rust-tokens.js';

const OPENING = 'fn main() -> Result<(), Box<dyn std::error::Error + Sync + Send>> { let () = {';
const CLOSING = '\n}; Ok(()) }\n';

/** A `main` counts at the top level, and inside a macro there, which may put it at the top level. */
function hasMain(code: string): boolean {
  const groups: { isMacro: boolean }[] = [];
  let [before, previous, isImport] = ['', '', false];
  for (const { kind, text } of rustTokens(code)) {
    if (kind === 'comment') continue;
    const isTop = groups.length === 0;
    if (text === 'main' && previous === 'fn' && (isTop || groups[0]?.isMacro)) return true;
    if (isImport && previous === 'main' && /^[;,}]$/.test(text)) return true;
    if (text === 'no_main' && previous === '[' && before === '!') return true;
    if (isTop && (text === 'use' || text === ';')) isImport = text === 'use';
    if (/^[([{]$/.test(text)) groups.push({ isMacro: previous === '!' || before === '!' });
    else if (/^[)\]}]$/.test(text)) groups.pop();
    [before, previous] = [previous, text];
  }
  return false;
}

export function withMain(code: string): string {
  if (hasMain(code)) return code;
  // What applies to the crate has to stay outside.
  const last = [...rustHeader(code)].findLast(({ text }) => /^(#|\/[/*])!/.test(text));
  const at = last ? last.start + last.text.length + Number(last.text.startsWith('//')) : 0;
  return code.slice(0, at).padEnd(at, '\n') + OPENING + code.slice(at) + CLOSING;
}
