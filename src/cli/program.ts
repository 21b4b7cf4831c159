// Reads a command line with clipanion and runs the command that it names.

import { Cli } from 'clipanion';
import type { Invocation } from '../actions/invocation.js';
import { isLanguage } from '../actions/languages.js';
import { splitCommandLine } from '../model/command-line.js';
import { COMMAND_NAMES } from '../model/command-names.js';
import { Exit, MissingScript, PolyrunError, usageError } from '../model/errors.js';
import { hintForCommand, hintForMember } from '../model/other-words.js';
import { VERSION } from '../model/package.js';
import { didYouMean, suggest } from '../util/suggest.js';
import { writeError, writeOut } from '../util/terminal.js';
import type { Context } from './base-command.js';
import { GROUPS } from './commands/index.js';
import { type CommandSpec, grammarOf } from './grammar.js';
import { commandHelp, overview } from './help.js';

const cli: Cli<Context> = Cli.from<Context>(Object.values(GROUPS).flat(), {
  binaryName: 'polyrun',
  enableColors: false,
});
const grammar: CommandSpec[] = grammarOf(cli, GROUPS);

export async function runProgram(invocation: Invocation): Promise<number> {
  const [first, ...rest] = invocation.words;
  if (first === undefined) {
    writeError(overview(grammar, 2));
    return Exit.usage;
  }
  if (first === '--version' || first === '-V') {
    writeOut(`polyrun ${VERSION}\n`);
    return 0;
  }
  const isHelp = ['help', '--help', '-h'].includes(first);
  const words = isHelp ? rest : invocation.words;
  const isBare = !isHelp && !COMMAND_NAMES.includes(first);
  const spec = grammar.find(({ path }) =>
    isBare ? path[0] === 'run' : path.every((word, index) => words[index] === word),
  );
  if (!spec) return answerGroup(words, isHelp);

  // Split here and not by clipanion, which would read the script's arguments, in quadratic time.
  const line = splitCommandLine(spec, words, isBare ? 0 : spec.path.length);
  if (isHelp || line.wantsHelp) {
    writeOut(commandHelp(spec));
    return 0;
  }
  const context = { invocation, grammar, scriptIndex: line.firstOperand, given: line.options } as Context;
  // Joined on by `=`, so that a value may start with a dash.
  const options = line.options.map(({ name, value }) => (value === undefined ? name : `${name}=${value}`));
  let command: ReturnType<typeof cli.process>;
  try {
    command = cli.process([...spec.path, ...options, '--', ...line.operands], context);
  } catch {
    const required = spec.operands.replace(/\[[^\]]*\]|\.{3}/g, '').match(/\S+/g) ?? [];
    const missing = required[line.operands.length];
    const problem = missing ? `${missing} is missing` : 'too many arguments';
    throw usageError(problem, usageOf(spec));
  }
  command.context = context;
  try {
    return (await command.execute()) ?? 0;
  } catch (error) {
    if (!(error instanceof MissingScript) || /[./]/.test(error.word)) throw error;
    throw isBare ? unknownWord(error.word) : new MissingScript(error.word, usageOf(spec));
  }
}

function usageOf({ path, operands }: CommandSpec): string {
  return `usage: polyrun ${path.join(' ')} ${operands}`.trim();
}

/** For a word that stands where a command could. */
function unknownWord(word: string): PolyrunError {
  if (COMMAND_NAMES.includes(word))
    return new MissingScript(word, `a command comes first, before its options: 'polyrun ${word} ...'`);
  const language = isLanguage(word)
    ? `leave out '${word}': the script's extension or '--lang' gives its language`
    : undefined;
  const hint =
    hintForCommand(word) ?? language ?? didYouMean(word, COMMAND_NAMES) ?? "'polyrun --help' lists the commands";
  return new PolyrunError(`no script or command is named '${word}'`, { exit: Exit.notFound, hint });
}

/** The words name no one command: they are a group's name, a misspelling, or nothing. */
function answerGroup([group, word]: string[], isHelp: boolean): number {
  const members = grammar.filter(({ path }) => group === undefined || path[0] === group);
  if (members.length === 0)
    throw usageError(`unknown command '${group}'`, suggest(group as string, COMMAND_NAMES, 'commands'));
  const wantsHelp = isHelp || word === '--help' || word === '-h';
  if (!wantsHelp && word !== undefined) {
    const names = members.map(({ path }) => path[1] as string);
    const hint = hintForMember(word, names) ?? suggest(word, names, `'${group}' commands`);
    throw usageError(`unknown command '${group} ${word}'`, hint);
  }
  (wantsHelp ? writeOut : writeError)(overview(members, wantsHelp ? 1 : 2));
  return wantsHelp ? 0 : Exit.usage;
}
