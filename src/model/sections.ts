// A tag-line file: several scripts in one source, each under a line that says where it is saved and what runs it.
import { usageError } from './errors.js';

export const DEFAULT_HEAD = '###';

/** One `--var`. Without a value, it is taken from the environment. */
export interface Variable {
  name: string;
  value?: string;
}

/** What the command line or the preface may say about such a file. */
export interface SectionOptions {
  only?: string;
  dest?: string;
  head?: string;
  keepGoing?: boolean;
  /** Print the tag lines and do nothing else. */
  list?: boolean;
  variables?: Variable[];
  /** Kept apart, since the command line replaces them one by one. */
  shebangVariables?: Variable[];
}

/** A word of a tag line, and its column. */
export interface Word {
  text: string;
  column: number;
}

export interface Section {
  /** From 1, in the order of the file. */
  number: number;
  /** The number of its tag line, and that line's text. */
  line: number;
  tag: string;
  /** As it is written, blanks and all. */
  label: string;
  /** All that follows the label. */
  data: string;
  /** Absent for a section that is neither saved nor run. */
  path?: Word;
  /** Those that follow a `+`. */
  otherPaths?: Word[];
  /** Empty for one that is only saved. */
  command: Word[];
  /** Why it is not saved or not run. */
  skipped?: 'no data' | 'bypassed' | 'no command' | 'held';
  body: string[];
}

export interface SectionFile {
  /** Whose defaults apply. */
  rules: 'polyrun' | 'aliesce';
  /** Those of the command line and the preface together. */
  options: SectionOptions;
  variables: Map<string, Variable>;
  sections: Section[];
}

/** `><` is a section's own path, and `>N<` that of section N. */
export const PLACEHOLDER = />(\+?\d+)?</g;

/** `>{NAME}<` is a variable or one of `BUILT_IN_NAMES`. */
export const NAMED = />\{([A-Za-z_]\w*)\}</g;
export const BUILT_IN_NAMES: string[] = ['source', 'dir', 'stem', 'ext'];
export const VARIABLE = /^([A-Za-z_]\w*)(?:=([^\0]*))?$/;
/** polyrun or a shell on the way to a section would replace their values. */
const TAKEN_NAME =
  /^(?:POLYRUN_\w*|_polyrun\w*|_|BASH(?:_\w+|OPTS|PID)?|COMP_WORDBREAKS|DIRSTACK|EPOCH(?:REALTIME|SECONDS)|FUNCNAME|GROUPS|HISTCMD|IFS|LINENO|OLDPWD|OPT(?:ARG|ERR|IND)|PIPESTATUS|PPID|PS[124]|S?RANDOM|SECONDS|SHELLOPTS|SHLVL)$/;

function variableFrom(word: string): Variable {
  const [, name, value] = VARIABLE.exec(word) ?? [];
  if (name === undefined)
    throw usageError(
      `--var needs NAME or NAME=VALUE, not '${word}'`,
      "a name has letters, digits and '_', and does not start with a digit",
    );
  const problem = problemOf({ name, value });
  if (problem) throw usageError(problem);
  return { name, value };
}

/** Undefined for no words, as for any option that is not given. */
export function variablesFrom(words: string[] = []): Variable[] | undefined {
  return words.length > 0 ? words.map(variableFrom) : undefined;
}

export function problemOf({ name, value }: Variable): string | undefined {
  const isTaken = BUILT_IN_NAMES.includes(name) || TAKEN_NAME.test(name) || (name === 'PWD' && value !== undefined);
  return isTaken ? `--var cannot give ${name}, which polyrun or the shell sets` : undefined;
}

export function pathsOf({ path, otherPaths = [] }: Section): Word[] {
  return path ? [path, ...otherPaths] : [];
}

/** The numbers of the other sections that a section's command names, with their columns. */
export function referencesOf({ command }: Section): { number: number; column: number }[] {
  return command.flatMap(({ text, column }) =>
    [...text.matchAll(PLACEHOLDER)].flatMap((match) =>
      Number(match[1]) ? [{ number: Number(match[1]), column: column + match.index }] : [],
    ),
  );
}
