// A tag-line file: several scripts in one source, each under a line that says where it is saved and what runs it.

export const DEFAULT_HEAD = '###';

/** What the command line or the preface may say about such a file. */
export interface SectionOptions {
  only?: string;
  dest?: string;
  head?: string;
  keepGoing?: boolean;
  /** Print the tag lines and do nothing else. */
  list?: boolean;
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
  sections: Section[];
}

/** `><` is a section's own path, and `>N<` that of section N. */
export const PLACEHOLDER = />(\+?\d+)?</g;

/** The numbers of the other sections that a section's command names, with their columns. */
export function referencesOf({ command }: Section): { number: number; column: number }[] {
  return command.flatMap(({ text, column }) =>
    [...text.matchAll(PLACEHOLDER)].flatMap((match) =>
      Number(match[1]) ? [{ number: Number(match[1]), column: column + match.index }] : [],
    ),
  );
}
