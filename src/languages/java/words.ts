// Words as the JDK's commands read them from variables, argument files and command lines.
import { readText } from '../../util/files.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f' };
/** The options of `java`, and the paths of javac, whose value may be the next word. */
const TAKES_VALUE = new Set([
  ...['--class-path', '--module-path', '--upgrade-module-path', '--patch-module', '--limit-modules'],
  ...['--add-modules', '--add-exports', '--add-opens', '--add-reads', '--enable-native-access'],
  ...['--source', '--describe-module'],
  ...['--processor-module-path', '--system', '--boot-class-path', '-bootclasspath', '-extdirs', '-endorseddirs'],
]);
const LONG_NAMES: Record<string, string> = {
  '-cp': '--class-path',
  '-classpath': '--class-path',
  '-p': '--module-path',
};

export interface Option {
  name: string;
  value?: string;
  /** As it was written. */
  words: string[];
}

/** Only an argument file has comments, and escapes inside quotes. */
export function splitWords(text: string, isFile = false): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const char = text[at] as string;
    if (char === quote) quote = undefined;
    else if (quote && isFile && char === '\\') {
      const next = text[++at] ?? '';
      if (next !== '\n' && next !== '\r') word += ESCAPES[next] ?? next;
      else while (/\s/.test(text[at + 1] ?? '')) at++;
    } else if (quote) word += char;
    else if (char === '"' || char === "'") {
      quote = char;
      word ??= '';
    } else if (isFile && char === '#') {
      while (at + 1 < text.length && text[at + 1] !== '\n') at++;
    } else if (!/\s/.test(char)) word = (word ?? '') + char;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

export function argumentFileOf(word: string): string | undefined {
  return /^@[^@]/.test(word) ? word.slice(1) : undefined;
}

/** A file that cannot be read stays a word, for the JDK to report. */
export function expandArgumentFiles(words: string[], read: (file: string) => string | undefined = readText): string[] {
  return words.flatMap((word) => {
    const file = argumentFileOf(word);
    const text = file === undefined ? undefined : read(file);
    return text === undefined ? [word] : splitWords(text, true);
  });
}

/** Gives both spellings of an option, in one word or in two, the same name and value. */
export function parseOptions(words: string[]): Option[] {
  const options: Option[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string;
    const equals = word.startsWith('--') ? word.indexOf('=') : -1;
    const name = equals > 0 ? word.slice(0, equals) : (LONG_NAMES[word] ?? word);
    const next = words[at + 1];
    if (equals > 0) options.push({ name, value: word.slice(equals + 1), words: [word] });
    else if (TAKES_VALUE.has(name) && next !== undefined) {
      options.push({ name, value: next, words: [word, next] });
      at++;
    } else options.push({ name, words: [word] });
  }
  return options;
}
