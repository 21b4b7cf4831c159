// What there is to complete, from the commands' definitions. Each shell's script walks the typed words in the same way:
// it follows them down to a command, skips options and their values, and counts operands.
import { languageNames } from '../../actions/languages.js';
import type { CommandSpec } from '../grammar.js';

export interface Offer {
  word: string;
  description: string;
}

/** A command, a group of commands, or the start of the line, whose name is empty. */
export interface Level {
  name: string;
  options: Offer[];
  /** Commands below it, or the values of its first operand. Files are offered where there are none, and at the start. */
  words: Offer[];
}

export interface Model {
  levels: Level[];
  /** The levels at which all that follows the first operand is the script's. */
  passing: string[];
  /** The levels at which every operand takes the same words. */
  repeating: string[];
  /** The levels at which the script is followed by its own packages. */
  takingPackages: string[];
  optionsWithValue: string[];
  /** Any other option's value is a file. */
  values: Record<string, string[]>;
}

const HELP: Offer = { word: '--help', description: 'Show the options and examples' };

export function completionModel(grammar: CommandSpec[]): Model {
  const commands = grammar.map(
    ({ path, options, choices }): Level => ({
      name: path.join(' '),
      options: [...options.flatMap(({ names, description }) => names.map((word) => ({ word, description }))), HELP],
      words: choices().map((word) => ({ word, description: '' })),
    }),
  );
  const groups = [...new Set(grammar.filter(({ path }) => path.length > 1).map(({ path }) => path[0] as string))];
  const below = (group?: string): Offer[] =>
    grammar
      .filter(({ path }) => (group ? path[0] === group : path.length === 1))
      .map(({ path, description }) => ({ word: path.at(-1) as string, description }));
  const start: Level = {
    name: '',
    options: [
      ...(commands.find(({ name }) => name === 'run')?.options ?? []),
      { word: '--version', description: 'Print the version' },
    ],
    words: [
      ...below(),
      ...groups.map((word) => ({
        word,
        description: below(word)
          .map((each) => each.word)
          .join(', '),
      })),
    ],
  };
  const withValue = grammar.flatMap(({ options }) =>
    options.flatMap(({ names, takesValue }) => (takesValue ? names : [])),
  );
  return {
    levels: [start, ...groups.map((name) => ({ name, options: [HELP], words: below(name) })), ...commands],
    passing: ['', ...grammar.filter((spec) => spec.passesArguments).map(({ path }) => path.join(' '))],
    repeating: grammar.filter(({ operands }) => /^\S+\.{3}\]?$/.test(operands)).map(({ path }) => path.join(' ')),
    takingPackages: ['remove', 'upgrade'],
    optionsWithValue: [...new Set(withValue)],
    values: { '--lang': languageNames() },
  };
}
