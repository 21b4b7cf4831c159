// What people type out of habit from other tools, and what polyrun calls it.

const WATCH = "to run a script on every change, write 'polyrun watch SCRIPT'";
const EVAL = "to run a line of code, write 'polyrun eval --lang LANG CODE'";
const DEPENDENCY = "to add a package for this run, write '-d PACKAGE'";

const OPTIONS: Record<string, string> = {
  '-v': "'--verbose' shows what a build does, and '--version' shows the version",
  '-f': "did you mean '--force'?",
  '-g': "did you mean '--debug'?",
  '-l': "did you mean '--lang'?",
  '-e': EVAL,
  '-c': EVAL,
  '--eval': EVAL,
  '--expr': EVAL,
  '-w': WATCH,
  '--watch': WATCH,
  '--with': DEPENDENCY,
  '--package': DEPENDENCY,
  '-i': "for a prompt with a script's packages, write 'polyrun repl SCRIPT'",
  '--release': "a build is optimised unless you pass '--debug'",
  '--no-cache': "did you mean '--force'?",
  '--rebuild': "did you mean '--force'?",
  '--clear-cache': "to empty the cache, write 'polyrun cache clean'",
};

const COMMANDS: Record<string, string[]> = {
  new: ['init', 'create'],
  run: ['exec', 'start'],
  build: ['compile'],
  check: ['lint', 'vet'],
  fmt: ['format'],
  remove: ['rm'],
  upgrade: ['update'],
  eject: ['export'],
  explain: ['info', 'why'],
  repl: ['shell', 'console'],
  'cache clean': ['clean', 'clear', 'purge'],
  'cache prune': ['prune', 'gc'],
  'cache ls': ['ls', 'list'],
  'template ls': ['templates'],
  '--version': ['version'],
};

/** The commands of a group, such as `cache ls`. */
const SYNONYMS: string[][] = [
  ['ls', 'list'],
  ['rm', 'remove', 'uninstall', 'delete', 'clean'],
];

/** For an option that a run does not have. */
export function hintForOption(name: string): string | undefined {
  return Object.hasOwn(OPTIONS, name) ? OPTIONS[name] : undefined;
}

/** For a first word that is no command. */
export function hintForCommand(word: string): string | undefined {
  const command = Object.keys(COMMANDS).find((name) => COMMANDS[name]?.includes(word));
  return command && `did you mean 'polyrun ${command}'?`;
}

/** For a word that is none of a group's `names`. */
export function hintForMember(word: string, names: string[]): string | undefined {
  const name = SYNONYMS.find((words) => words.includes(word))?.find((each) => names.includes(each));
  return name && `did you mean '${name}'?`;
}
