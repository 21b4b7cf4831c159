// Words to and from the syntax of `sh`.
import { split } from 'shlex';
import { type Details, PolyrunError } from '../model/errors.js';

export function quote(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) && !/^\w+=/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function quoteAll(words: readonly string[]): string {
  return words.map(quote).join(' ');
}

/** Splits as a shell does, expanding nothing. `what` names the text in an error. */
export function splitWords(text: string, what: string, details: Details = {}): string[] {
  try {
    return split(text);
  } catch {
    throw new PolyrunError(`${what} has an unclosed quote or ends in a backslash`, details);
  }
}
