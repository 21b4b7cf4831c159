// The options of `run`, which a command line and a shebang may both hold.
import type { CommandLine, OptionSpec } from './command-line.js';
import { Exit, usageError } from './errors.js';
import { variablesFrom } from './sections.js';
import type { Options } from './settings.js';
import { splitWords } from './words.js';

function flag(name: string, description: string): OptionSpec {
  return { names: [name], takesValue: false, description };
}

function withValue(names: string, description: string): OptionSpec {
  return { names: names.split(','), takesValue: true, description };
}

export const RUN_OPTIONS = {
  lang: withValue('--lang', "The script's language, whatever its name or manifest says"),
  verbose: flag('--verbose', 'Show each command and its output on standard error'),
  offline: flag('--offline', 'Keep package managers off the network'),
  deps: withValue('-d,--dep', "A package that the script needs, beside its manifest's"),
  debug: flag('--debug', 'Build without optimisation, with debug information'),
  force: flag('--force', 'Build even if the cache has it'),
  wrapper: withValue('--wrapper', 'A command that is given the program and its arguments, such as valgrind'),
  features: withValue('--features', 'Rust: Cargo features to turn on'),
  toolchain: withValue('--toolchain', 'Rust: the rustup toolchain to build with'),
  only: withValue('--only', 'Tag-line files: only these numbers, ranges or labels'),
  dest: withValue('--dest', 'Tag-line files: the output folder'),
  keepGoing: flag('--keep-going', 'Tag-line files: go on after a section fails'),
  head: withValue('--head', "Tag-line files: what starts a tag line, in place of '###'"),
  variables: withValue('--var', 'Tag-line files: NAME=VALUE, or a NAME from the environment'),
} satisfies Record<string, OptionSpec>;

export function wrapperFrom(command: string | undefined): string[] | undefined {
  const words = command === undefined ? undefined : splitWords(command, '--wrapper', { exit: Exit.usage });
  if (words && !words[0]) throw usageError('--wrapper needs a command');
  if (/^\w+=/.test(words?.[0] ?? ''))
    throw usageError('--wrapper is not run by a shell', "to set a variable, start it with 'env'");
  return words;
}

export function optionsOf(given: CommandLine['options']): Options {
  const uses = ({ names }: OptionSpec): CommandLine['options'] => given.filter(({ name }) => names.includes(name));
  const has = (option: OptionSpec): boolean => uses(option).length > 0;
  const all = (option: OptionSpec): string[] => uses(option).flatMap(({ value }) => value ?? []);
  const last = (option: OptionSpec): string | undefined => all(option).at(-1);
  const { lang, verbose, offline, deps, debug, force, features, toolchain, only, dest, keepGoing, head } = RUN_OPTIONS;
  if (last(head)?.trim() === '') throw usageError('--head must not be empty');
  return {
    lang: last(lang),
    verbose: has(verbose),
    offline: has(offline),
    deps: all(deps),
    debug: has(debug),
    rebuild: has(force) ? 'all' : undefined,
    wrapper: wrapperFrom(last(RUN_OPTIONS.wrapper)),
    features: all(features),
    toolchain: last(toolchain),
    sections: {
      only: last(only),
      dest: last(dest),
      keepGoing: has(keepGoing),
      head: last(head),
      variables: variablesFrom(all(RUN_OPTIONS.variables)),
    },
  };
}
