// What polyrun's commands share.
import { type BaseContext, Command, Option } from 'clipanion';
import type { RunOptions } from '../shared/options.js';
import { writeOut } from '../shared/terminal.js';
import type { Session } from './session.js';

export interface Context extends BaseContext {
  session: Session;
  /** For a command that passes arguments on: the index of its script among the session's words. */
  scriptIndex: number;
}

export abstract class PolyrunCommand extends Command<Context> {
  /** Set where all that follows the first operand belongs to a script. */
  static passesArguments = false;
  /** What follows the options, for the help page. */
  static operands = '';
}

/** A command whose result is either text or one JSON value. */
export abstract class ListingCommand extends PolyrunCommand {
  json: boolean = Option.Boolean('--json', false, { description: 'Print one JSON value' });

  protected print(value: unknown, text: () => string): void {
    writeOut(this.json ? `${JSON.stringify(value, null, 2)}\n` : text());
  }
}

/** A command that looks at a script's build, which depends on these options. */
export abstract class BuildingCommand extends PolyrunCommand {
  lang: string | undefined = Option.String('--lang', {
    description: "The script's language, whatever its name or manifest says",
  });
  deps: string[] = Option.Array('-d,--dep', [], {
    description: "A package that the script needs, beside its manifest's",
  });
  debug: boolean = Option.Boolean('--debug', false, {
    description: 'Build without optimisation, with debug information',
  });
  force: boolean = Option.Boolean('--force', false, { description: 'Build even if the cache has it' });
  verbose: boolean = Option.Boolean('--verbose', false, {
    description: 'Show each command and its output on standard error',
  });

  offline: boolean = Option.Boolean('--offline', false, { description: 'Keep package managers off the network' });
  features: string[] = Option.Array('--features', [], { description: 'Rust: Cargo features to turn on' });
  toolchain: string | undefined = Option.String('--toolchain', {
    description: 'Rust: the rustup toolchain to build with',
  });

  protected runOptions(): RunOptions {
    const { lang, deps, debug, force, verbose, offline, features, toolchain } = this;
    return { lang, deps, debug, force, verbose, offline, features, toolchain };
  }
}
