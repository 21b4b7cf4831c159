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
  /** Its heading on the help page. */
  group: string;
  description: string;
  options: OptionSpec[];
}

export function grammarOf(cli: Pick<Cli, 'definitions'>, groups: Record<string, CommandStatics[]>): CommandSpec[] {
  return cli.definitions().map(({ path: line, description, options }) => {
    const path = line.trim().split(' ').slice(1);
    const isIt = ({ paths }: CommandStatics): boolean => paths?.[0]?.join() === path.join();
    const [group, classes] = Object.entries(groups).find(([, each]) => each.some(isIt)) as [string, CommandStatics[]];
    const { usage, operands, passesArguments, choices } = classes.find(isIt) as CommandStatics;
    return {
      ...{ path, group, usage, operands, passesArguments, choices },
      description: description?.trim() ?? '',
      options: options.map(({ definition, description }) => ({
        names: (definition.split(' ')[0] as string).split(','),
        takesValue: definition.includes(' '),
        description: description ?? '',
      })),
    };
  });
}
