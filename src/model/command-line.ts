// Splits the words of one of polyrun's commands into options and operands.
import { didYouMean } from '../util/suggest.js';
import { COMMAND_NAMES } from './command-names.js';
import { usageError } from './errors.js';
import { hintForOption } from './other-words.js';

export interface OptionSpec {
  names: string[];
  takesValue: boolean;
  description: string;
}

export interface CommandSyntax {
  path: string[];
  options: OptionSpec[];
  passesArguments: boolean;
}

export interface CommandLine {
  /** Each under its long name. */
  options: { name: string; value?: string }[];
  operands: string[];
  /** The index of the first operand among the words. */
  firstOperand: number;
  wantsHelp: boolean;
}

/** Where the command passes arguments on, nothing after the first operand is looked at. */
export function splitCommandLine(spec: CommandSyntax, words: string[], from: number): CommandLine {
  const line: CommandLine = { options: [], operands: [], firstOperand: -1, wantsHelp: false };
  let optionsEnded = false;
  for (let index = from; index < words.length; index++) {
    const word = words[index] as string;
    if (optionsEnded || !/^-./s.test(word)) {
      if (line.operands.push(word) === 1) line.firstOperand = index;
      if (spec.passesArguments) break;
    } else if (word === '--') optionsEnded = true;
    else if (word === '-h' || word === '--help') line.wantsHelp = true;
    else {
      const [, name = word, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(word) ?? /^(-[^-])=?(.+)?$/s.exec(word) ?? [];
      const option = optionNamed(spec, name, word);
      if (!option.takesValue && attached !== undefined) throw usageError(`${name} takes no value`);
      const value = option.takesValue ? (attached ?? words[++index]) : undefined;
      if (option.takesValue && value === undefined) throw usageError(`${name} needs a value`);
      line.options.push({ name: option.names.at(-1) as string, value });
    }
  }
  return line;
}

function optionNamed({ path, options }: CommandSyntax, name: string, word: string): OptionSpec {
  const option = options.find(({ names }) => names.includes(name));
  if (option) return option;
  const known = [...options.flatMap(({ names }) => names), '--help', '--version'];
  const shown = word.startsWith('--') ? name : word;
  const hint = hintFor(shown, known, path[0] === 'run');
  throw usageError(`unknown option '${shown}'`, hint ?? `'polyrun ${path.join(' ')} --help' lists the options`);
}

function hintFor(option: string, known: string[], isRun: boolean): string | undefined {
  // A shebang hands all its words over as one unless it says `env -S`.
  if (/\s/.test(option)) return "in a shebang, write '#!/usr/bin/env -S polyrun OPTIONS'";
  const usual = isRun || known.includes('--debug') ? hintForOption(option) : undefined;
  if (usual) return usual;
  const bare = option.replace(/^-+/, '');
  if (known.includes(`--${bare}`)) return `did you mean '--${bare}'?`;
  if (isRun && COMMAND_NAMES.includes(bare)) return `it is a command: write 'polyrun ${bare}'`;
  // Any one letter is a near miss of any other.
  return bare.length > 1 ? didYouMean(option, known) : undefined;
}
