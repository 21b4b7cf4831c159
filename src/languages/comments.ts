// Many compilers refuse a byte that is not UTF-8 even in a comment, so the saved copy has none there.
import { STRAY_BYTES } from '../util/text.js';
import type { CommentSyntax } from './recipe.js';

/** The longer first. */
const QUOTES: string[] = ['"""', "'''", '`', '"', "'"];

/** Strings are skipped, so code keeps its bytes. */
export function withPlainComments(code: string, { line, block }: CommentSyntax): string {
  const literally = (text: string): string => text.replace(/[^\w]/g, '\\$&');
  const lineOpeners = line.map((opener) => `(?<![$\\\\{])${literally(opener)}`);
  const openers = new RegExp([...(block ? [literally(block[0])] : []), ...lineOpeners, ...QUOTES].join('|'), 'g');
  // An opener that was not closed is plain text, and no later one before this place can be closed either.
  const unclosedUntil = new Map<string, number>();
  const pieces: string[] = [];
  let copied = 0;
  for (let match = openers.exec(code); match; match = openers.exec(code)) {
    const { 0: opener, index } = match;
    if (index < (unclosedUntil.get(opener) ?? 0)) continue;
    const isString = QUOTES.includes(opener);
    const closer = isString ? opener : opener === block?.[0] ? block[1] : '\n';
    const { end, isClosed } = endOf(code, openers.lastIndex, closer);
    if (!isClosed && closer !== '\n') {
      unclosedUntil.set(opener, end);
      continue;
    }
    openers.lastIndex = end;
    if (isString) continue;
    pieces.push(code.slice(copied, index), code.slice(index, end).replace(STRAY_BYTES, '?'));
    copied = end;
  }
  return pieces.join('') + code.slice(copied);
}

function endOf(code: string, from: number, closer: string): { end: number; isClosed: boolean } {
  const hasEscapes = closer === '"' || closer === "'";
  for (let at = from; at < code.length; at++) {
    if (code.startsWith(closer, at)) return { end: at + closer.length, isClosed: true };
    if (closer === "'" && code[at] === '\n') return { end: at, isClosed: false };
    if (hasEscapes && code[at] === '\\') at++;
  }
  return { end: code.length, isClosed: false };
}
