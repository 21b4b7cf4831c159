// Reads the `@FILE` arguments of GCC, Clang and the linkers.
import { beside, readText } from '../../util/files.js';

const WORD = /(?:\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^\s\\"'])+/gs;
const QUOTING = /\\(.)|"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'/gs;

/** Unlike in a shell, a backslash also escapes inside single quotes. */
function wordsIn(text: string): string[] {
  const unquote = (_: string, escaped?: string, double?: string, single?: string): string =>
    escaped ?? (double ?? single ?? '').replace(/\\(.)/gs, '$1');
  return (text.match(WORD) ?? []).map((word) => word.replace(QUOTING, unquote));
}

/** A file that cannot be read leaves its word as it is. `files` are those that were read. */
export function expandResponseFiles(given: string[], cwd: string): { words: string[]; files: string[] } {
  const files: string[] = [];
  const expand = (word: string, outer: string[]): string[] => {
    const file = beside(cwd, word.slice(1));
    const text = word.startsWith('@') && !outer.includes(file) ? readText(file) : undefined;
    if (text === undefined) return [word];
    files.push(file);
    return wordsIn(text).flatMap((inner) => expand(inner, [...outer, file]));
  };
  return { words: given.flatMap((word) => expand(word, [])), files };
}
