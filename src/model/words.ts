import { split } from 'shlex';
import type { Details } from './errors.js';
import { PolyrunError } from './errors.js';

/** Splits as a shell does, expanding nothing. `what` names the text in an error. */
export function splitWords(text: string, what: string, details: Details = {}): string[] {
  try {
    return split(text);
  } catch {
    throw new PolyrunError(`${what} has an unclosed quote or ends in a backslash`, details);
  }
}
