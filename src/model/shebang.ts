// The command in a script's first line, as the kernel and `env` read it.
import path from 'node:path';
import { shebangOf } from '../util/text.js';

/** More than any kernel reads. */
const LONGEST_SHEBANG = 1024;
/** The programs that a first line in the form of a comment may name. */
const IN_COMMENTS: string[] = ['polyrun', 'jbang', 'gorun'];
const ENV_WORD = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|\\[^_]|[^\s\\])+/g;

export interface Shebang {
  /** The program that it comes to, past `env`, as it is written. */
  program: string;
  /** Its last component. */
  name: string;
  words: string[];
  /** What `env` sets, or unsets. */
  env: Record<string, string | undefined>;
  /** The words that the kernel would exec, before the script's path. */
  kernelWords: string[];
  /** It has a variable or an option of `env` that only `env` can carry out. */
  needsEnv: boolean;
}

export function parseShebang(text: string): Shebang | undefined {
  const line = shebangOf(text)?.slice(2, LONGEST_SHEBANG).trim();
  return line ? parseCommand(line) : commentShebang(text);
}

/** A `//` comment that a shell runs, as it does any file that the kernel refuses: `///usr/bin/env jbang "$0" "$@"; exit`. */
function commentShebang(text: string): Shebang | undefined {
  const line = /^\/\/[^\n]*/.exec(text)?.[0].slice(0, LONGEST_SHEBANG) ?? '';
  if (!/^\/\/\S/.test(line)) return undefined;
  const commands = line.split(/;|&&|\|\|/).map((each) =>
    each
      .replace(/["']?\$\{?0.*/, '')
      .trim()
      .replace(/^exec\s+/, '')
      .replace(/^\/+/, '/'),
  );
  return commands
    .filter(Boolean)
    .map(parseCommand)
    .find((each) => each && IN_COMMENTS.includes(each.name));
}

function parseCommand(line: string): Shebang | undefined {
  const first = line.split(/\s/, 1)[0] as string;
  const rest = line.slice(first.length).trim();
  const kernelWords = rest ? [first, rest] : [first];
  const words = splitAsEnv(rest);
  if (path.basename(first) !== 'env')
    return { program: first, name: path.basename(first), words, env: {}, kernelWords, needsEnv: false };
  const { env, isPlain } = takeEnvOptions(words);
  const program = words.shift();
  if (program === undefined) return undefined;
  return { program, name: path.basename(program), words, env, kernelWords, needsEnv: !isPlain || rest.includes('${') };
}

function splitAsEnv(text: string): string[] {
  // `\_` is a blank, and a word that starts with `#` starts a comment.
  const words: string[] = text.replaceAll('\\_', ' ').match(ENV_WORD) ?? [];
  const comment = words.findIndex((word) => word.startsWith('#'));
  return (comment < 0 ? words : words.slice(0, comment)).map((word) =>
    word.replace(
      /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)/g,
      (_, single, double, escaped) => single ?? escaped ?? double.replace(/\\(.)/g, '$1'),
    ),
  );
}

/** Takes the options and assignments off the front of `words`. */
function takeEnvOptions(words: string[]): { env: Shebang['env']; isPlain: boolean } {
  const env: Shebang['env'] = {};
  let isPlain = true;
  while (/^-|^\w+=/.test(words[0] ?? '')) {
    const word = words.shift() as string;
    const split = /^(?:-([iv]*)S|--split-string=?)(.*)$/.exec(word);
    const unset = /^(?:-u|--unset=?)(.*)$/.exec(word);
    if (split) {
      isPlain &&= !split[1];
      if (split[2]) words.unshift(split[2]);
    } else if (unset) env[unset[1] || (words.shift() ?? '')] = undefined;
    else if (!word.startsWith('-')) env[word.slice(0, word.indexOf('='))] = word.slice(word.indexOf('=') + 1);
    else if (word !== '--') {
      isPlain = false;
      if (/^(-[CPa]|--chdir|--argv0)$/.test(word)) words.shift();
    }
  }
  return { env, isPlain };
}
