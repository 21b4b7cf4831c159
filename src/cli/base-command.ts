// What polyrun's commands share.

import { type BaseContext, Command, Option } from 'clipanion';
import type { Invocation } from '../actions/invocation.js';
import { usageError } from '../model/errors.js';
import type { Options } from '../model/settings.js';
import { writeOut } from '../util/terminal.js';
import type { CommandSpec } from './grammar.js';

export interface Context extends BaseContext {
  invocation: Invocation;
  grammar: CommandSpec[];
  /** For a command that passes arguments on: the index of its script among the invocation's words. */
  scriptIndex: number;
}

const HEAD = "Tag-line files: what starts a tag line, in place of '###'";

function checkedHead(head: string | undefined): string | undefined {
  if (head?.trim() === '') throw usageError('--head must not be empty');
  return head;
}

export abstract class PolyrunCommand extends Command<Context> {
  /** Set where all that follows the first operand belongs to a script. */
  static passesArguments = false;
  /** What follows the options, for the help page. */
  static operands = '';
  /** The values of the first operand, for completion. */
  static choices = (): string[] => [];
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

/** A command that resolves a script's dependencies. */
export abstract class ResolvingCommand extends PolyrunCommand {
  lang: string | undefined = Option.String('--lang', {
    description: "The script's language, whatever its name or manifest says",
  });
  verbose: boolean = Option.Boolean('--verbose', false, {
    description: 'Show each command and its output on standard error',
  });
  offline: boolean = Option.Boolean('--offline', false, { description: 'Keep package managers off the network' });

  protected runOptions(): Options {
    return { lang: this.lang, verbose: this.verbose, offline: this.offline };
  }
}

/** A command that looks at a script's build, which depends on these options. */
export abstract class BuildingCommand extends ResolvingCommand {
  deps: string[] = Option.Array('-d,--dep', [], {
    description: "A package that the script needs, beside its manifest's",
  });
  debug: boolean = Option.Boolean('--debug', false, {
    description: 'Build without optimisation, with debug information',
  });
  force: boolean = Option.Boolean('--force', false, { description: 'Build even if the cache has it' });

  features: string[] = Option.Array('--features', [], { description: 'Rust: Cargo features to turn on' });
  toolchain: string | undefined = Option.String('--toolchain', {
    description: 'Rust: the rustup toolchain to build with',
  });

  only: string | undefined = Option.String('--only', {
    description: 'Tag-line files: only these numbers, ranges or labels',
  });
  dest: string | undefined = Option.String('--dest', { description: 'Tag-line files: the output folder' });
  keepGoing: boolean = Option.Boolean('--keep-going', false, {
    description: 'Tag-line files: go on after a section fails',
  });
  head: string | undefined = Option.String('--head', { description: HEAD });

  override runOptions(): Options {
    const { deps, debug, force, features, toolchain } = this;
    const sections = { only: this.only, dest: this.dest, keepGoing: this.keepGoing, head: checkedHead(this.head) };
    return { ...super.runOptions(), deps, debug, force, features, toolchain, sections };
  }
}

/** A command that changes a tag-line file. */
export abstract class SectionCommand extends PolyrunCommand {
  head: string | undefined = Option.String('--head', { description: HEAD });
  file: string = Option.String();

  protected get options(): Options {
    return { sections: { head: checkedHead(this.head) } };
  }
}
