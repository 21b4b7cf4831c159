// The command in a script's first line.
import path from 'node:path';
import { shebangOf } from '../util/text.js';

/** More than any kernel reads. */
const LONGEST_SHEBANG = 1024;

/** The program that the shebang runs, past `env` and its options, and the words after it. */
export function shebangWords(text: string): string[] {
  const line = shebangOf(text)?.slice(2, LONGEST_SHEBANG) ?? '';
  const words = (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  );
  const start = words.findIndex(
    (word, index) =>
      !/^-|^\w+=/.test(word) &&
      path.basename(word) !== 'env' &&
      !/^(-[uC]|--unset|--chdir)$/.test(words[index - 1] ?? ''),
  );
  return start < 0 ? [] : words.slice(start);
}

/** The same, with the program's bare name. */
export function shebangCommand(text: string): string[] {
  return shebangWords(text).map((word, index) => (index === 0 ? path.basename(word) : word));
}
