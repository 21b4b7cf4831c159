// Gives a `main` to a script that is only statements, keeping every line's number.
import { rustHeader } from '../../util/rust-tokens.js';

const OPENING = 'fn main() -> Result<(), Box<dyn std::error::Error + Sync + Send>> { let () = {';
const CLOSING = '\n}; Ok(()) }\n';
const CRATE_DOC = /^\/[/*]!/;

/** What applies to the crate stays outside. The opening goes where it moves no code: after that, on the same line. */
export function withMain(code: string): string {
  const header = [...rustHeader(code)];
  const last = header.findLast(({ kind }) => kind === 'mark');
  const at = last ? last.start + last.text.length : 0;
  // Later documentation of the crate is now in a block, where it has to be a plain comment.
  const docs = header.filter(({ text, start }) => start >= at && CRATE_DOC.test(text));
  const cuts = [at - 1, ...docs.map(({ start }) => start + 2)];
  const body = cuts.map((cut, index) => code.slice(cut + 1, cuts[index + 1])).join(' ');
  const doc = last && docs.length > 0 ? '#![doc = "A script."] ' : '';
  return code.slice(0, at) + doc + OPENING + body + CLOSING;
}
