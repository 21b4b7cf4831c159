// JBang's flags for a run, and the directives that they amount to.
import { usageError } from '../../model/errors.js';
import type { Options } from '../../model/settings.js';
import type { Flag, Flags } from './runner-flags.js';

export const JBANG_FLAGS: Flag[] = [
  { names: ['-D'], values: ['NAME[=VALUE]'], help: 'Set a property' },
  { names: ['--deps'], values: ['LIST'], help: 'More dependencies' },
  { names: ['--repos'], values: ['LIST'], help: 'More repositories' },
  { names: ['-s', '--sources'], values: ['LIST'], help: "More sources, from the script's folder" },
  { names: ['--files'], values: ['LIST'], help: "More resources, from the script's folder" },
  { names: ['-j', '--java'], values: ['VERSION'], help: 'The JDK, as 17 or 17+' },
  { names: ['-m', '--main'], values: ['CLASS'], help: 'The class to run' },
  { names: ['-R', '--java-options', '--runtime-option'], values: ['OPTION'], help: 'An option for the JVM' },
  { names: ['-C', '--compile-option'], values: ['OPTION'], help: 'An option for the compiler' },
  { names: ['--enable-preview'], help: 'Turn preview features on' },
  { names: ['--ea', '--enableassertions'], help: 'Turn assertions on' },
  { names: ['-o', '--offline'], help: 'Keep Maven off the network' },
  { names: ['--fresh'], help: 'Build even if the cache has it' },
  { names: ['--verbose'], help: 'Show each command' },
  { names: ['--quiet'], help: 'A build is quiet anyway' },
];

const LISTS: Record<string, string> = {
  '--deps': 'DEPS',
  '--repos': 'REPOS',
  '--sources': 'SOURCES',
  '--files': 'FILES',
};
const WORDS: Record<string, string> = {
  '-D': 'PROPS',
  '--java': 'JAVA',
  '--main': 'MAIN',
  '--runtime-option': 'RUNTIME_OPTIONS',
  '--compile-option': 'COMPILE_OPTIONS',
};

/** In quotes, in pieces, so that no part of it is read as a remark. */
function asWord(value: string): string {
  if (/[\n\r]/.test(value)) throw usageError("an option's value must not hold a line break");
  return value.replace(/["\s]|[^"\s]+/g, (piece) => (piece === '"' ? `'"'` : `"${piece}"`));
}

export function jbangOptions(given: Flags['given']): Options {
  const lines = (names: Record<string, string>, spell: (value: string) => string): string[] =>
    Object.entries(names).flatMap(([flag, name]) =>
      (given.get(flag) ?? []).map((value) => `//${name} ${spell(value)}`),
    );
  return {
    offline: given.has('--offline'),
    directives: [
      ...lines(LISTS, (list) => list),
      ...lines(WORDS, asWord),
      ...(given.has('--enable-preview') ? ['//PREVIEW'] : []),
      ...(given.has('--enableassertions') ? ['//RUNTIME_OPTIONS -ea'] : []),
    ],
  };
}
