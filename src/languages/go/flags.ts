// The flags of a build, from GOFLAGS and the manifest.
import type { JobContext } from '../../build/step-api.js';

/** As Go splits GOFLAGS, CC and the like: a quote counts only at the start of a word, and nothing is escaped. */
export function splitFields(text: string): string[] {
  return [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([plain, double, single]) => double ?? single ?? plain);
}

export function buildFlags(goFlags: string, { manifest }: JobContext): string[] {
  return [...splitFields(goFlags), ...manifest.flags];
}

/** Each value of a flag, in order. Go uses the last. */
export function flagValues(name: string, flags: string[]): string[] {
  return flags.flatMap((flag, index) => {
    const [, given, value] = /^--?([^=]+)(?:=(.*))?$/s.exec(flag) ?? [];
    return given === name ? (value ?? flags[index + 1] ?? []) : [];
  });
}

/** The words that a flag such as `-ldflags` passes on to its tool, for whichever packages. */
export function toolFlags(name: string, flags: string[]): string[] {
  return flagValues(name, flags).flatMap((value) => splitFields(value.replace(/^[^-=][^=]*=/, '')));
}

/** The values of a C compiler's option, which are joined to it or are the next word. */
export function optionValues(option: string, words: string[]): string[] {
  return words.flatMap((word, index) =>
    word.startsWith(option) ? word.slice(option.length).replace(/^=/, '') || (words[index + 1] ?? []) : [],
  );
}

/** Of a manifest's flags, all that tools other than the compiler are given. Others could name a program to run. */
export function tagsOf(flags: string[]): string[] {
  return flagValues('tags', flags).map((tags) => `-tags=${tags}`);
}
