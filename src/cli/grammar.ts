// The commands' words and options as plain data, derived from their clipanion definitions.
import type { Cli, Usage } from 'clipanion';
import type { OptionSpec } from '../model/command-line.js';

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
