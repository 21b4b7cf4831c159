// The commands' words and options as plain data, derived from their clipanion definitions.
import type { Cli, Usage } from 'clipanion';
import { usageError } from '../model/errors.js';
import { didYouMean } from '../util/suggest.js';

export interface OptionSpec {
  names: string[];
  takesValue: boolean;
  description: string;
}

/** What a command's class says of it, beside its options. */
export interface CommandStatics {
  paths?: string[][];
  usage?: Usage;
  operands: string;
  passesArguments: boolean;
  choices(): string[];
}

export interface CommandSpec extends Omit<CommandStatics, 'paths'> {
  path: string[];
  description: string;
  options: OptionSpec[];
}

export function grammarOf(cli: Pick<Cli, 'definitions'>, classes: CommandStatics[]): CommandSpec[] {
  return cli.definitions().map(({ path: line, description, options }) => {
    const path = line.trim().split(' ').slice(1);
    const { usage, operands, passesArguments, choices } = classes.find(
      ({ paths }) => paths?.[0]?.join() === path.join(),
    ) as CommandStatics;
    return {
      ...{ path, usage, operands, passesArguments, choices },
      description: description?.trim() ?? '',
      options: options.map(({ definition, description }) => ({
        names: (definition.split(' ')[0] as string).split(','),
        takesValue: definition.includes(' '),
        description: description ?? '',
      })),
    };
  });
}

export interface Parts {
  /** Each with its value joined on by `=`, so that a value may start with a dash. */
  options: string[];
  operands: string[];
  /** The index of the first operand among the words. */
  firstOperand: number;
  wantsHelp: boolean;
}

/** Where the command passes arguments on, nothing after the first operand is looked at. */
export function splitCommandLine(spec: CommandSpec, words: string[], from: number): Parts {
  const parts: Parts = { options: [], operands: [], firstOperand: -1, wantsHelp: false };
  let optionsEnded = false;
  for (let index = from; index < words.length; index++) {
    const word = words[index] as string;
    if (optionsEnded || !/^-./s.test(word)) {
      if (parts.operands.push(word) === 1) parts.firstOperand = index;
      if (spec.passesArguments) break;
    } else if (word === '--') optionsEnded = true;
    else if (word === '-h' || word === '--help') parts.wantsHelp = true;
    else {
      const [, name = word, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(word) ?? /^(-[^-])=?(.+)?$/s.exec(word) ?? [];
      const option = optionNamed(spec, name, word);
      if (!option.takesValue && attached !== undefined) throw usageError(`${name} takes no value`);
      const value = option.takesValue ? (attached ?? words[++index]) : undefined;
      if (option.takesValue && value === undefined) throw usageError(`${name} needs a value`);
      parts.options.push(value === undefined ? name : `${option.names.at(-1)}=${value}`);
    }
  }
  return parts;
}

function optionNamed({ path, options }: CommandSpec, name: string, word: string): OptionSpec {
  const option = options.find(({ names }) => names.includes(name));
  if (option) return option;
  const known = [...options.flatMap(({ names }) => names), '--help', '--version'];
  const shown = word.startsWith('--') ? name : word;
  // A shebang hands all its words over as one unless it says `env -S`.
  const hint = /\s/.test(shown) ? "in a shebang, write '#!/usr/bin/env -S polyrun OPTIONS'" : didYouMean(shown, known);
  throw usageError(`unknown option '${shown}'`, hint ?? `'polyrun ${path.join(' ')} --help' lists the options`);
}
