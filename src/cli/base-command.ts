// What polyrun's commands share.

import { type BaseContext, Command, Option } from 'clipanion';
import type { Invocation } from '../actions/invocation.js';
import type { CommandLine, OptionSpec } from '../model/command-line.js';
import { optionsOf, RUN_OPTIONS } from '../model/run-options.js';
import type { Options } from '../model/settings.js';
import { writeOut } from '../util/terminal.js';
import type { CommandSpec } from './grammar.js';

export interface Context extends BaseContext {
  invocation: Invocation;
  grammar: CommandSpec[];
  /** For a command that passes arguments on: the index of its script among the invocation's words. */
  scriptIndex: number;
  /** The options on the command line. */
  given: CommandLine['options'];
}

export abstract class PolyrunCommand extends Command<Context> {
  /** Set where all that follows the first operand belongs to a script. */
  static passesArguments = false;
  /** What follows the options, for the help page. */
  static operands = '';
  /** The values of the first operand, for completion. */
  static choices = (): string[] => [];

  /** Those of its options that `run` has too. */
  protected get options(): Options {
    return optionsOf(this.context.given);
  }
}

export function jsonOption(): boolean {
  return Option.Boolean('--json', false, { description: 'Print one JSON value' });
}

export function printListing(asJson: boolean, value: unknown, text: () => string): void {
  writeOut(asJson ? `${JSON.stringify(value, null, 2)}\n` : text());
}

/** A command whose result is either text or one JSON value. */
export abstract class ListingCommand extends PolyrunCommand {
  json: boolean = jsonOption();

  protected print(value: unknown, text: () => string): void {
    printListing(this.json, value, text);
  }
}

function flagOption({ names, description }: OptionSpec): boolean {
  return Option.Boolean(names.join(), false, { description });
}

function valueOption({ names, description }: OptionSpec): string[] {
  return Option.Array(names.join(), [], { description });
}

/** A command that resolves a script's dependencies. */
export abstract class ResolvingCommand extends PolyrunCommand {
  lang: string[] = valueOption(RUN_OPTIONS.lang);
  verbose: boolean = flagOption(RUN_OPTIONS.verbose);
  offline: boolean = flagOption(RUN_OPTIONS.offline);
}

/** A command that looks at a script's build, which depends on these options. */
export abstract class ChoosingCommand extends ResolvingCommand {
  deps: string[] = valueOption(RUN_OPTIONS.deps);
  debug: boolean = flagOption(RUN_OPTIONS.debug);
  features: string[] = valueOption(RUN_OPTIONS.features);
  toolchain: string[] = valueOption(RUN_OPTIONS.toolchain);
  only: string[] = valueOption(RUN_OPTIONS.only);
  dest: string[] = valueOption(RUN_OPTIONS.dest);
  keepGoing: boolean = flagOption(RUN_OPTIONS.keepGoing);
  head: string[] = valueOption(RUN_OPTIONS.head);
  variables: string[] = valueOption(RUN_OPTIONS.variables);
}

export abstract class BuildingCommand extends ChoosingCommand {
  force: boolean = flagOption(RUN_OPTIONS.force);
}

export abstract class RunningCommand extends BuildingCommand {
  wrapper: string[] = valueOption(RUN_OPTIONS.wrapper);
}

/** A command that changes a tag-line file. */
export abstract class SectionCommand extends PolyrunCommand {
  head: string[] = valueOption(RUN_OPTIONS.head);
  file: string = Option.String();
}
