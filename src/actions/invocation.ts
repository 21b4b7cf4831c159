// One start of polyrun: its command line, and the way back to the launcher that is waiting.

import path from 'node:path';
import { handoverRecord } from '../cache/record.js';
import { holdingNodeSettings } from '../launcher/node-settings.js';
import type { Launch } from '../model/launch.js';
import { shellChanges } from '../model/launch.js';
import { COMMAND_PATH } from '../model/package.js';
import { quote, quoteAll } from '../util/shell.js';
import { writeAll } from '../util/terminal.js';

/** The launcher that waits for an answer; none once this process has taken its place. */
export type Launcher = 'compiled' | 'sh' | 'none';

export class Invocation {
  /** The name that polyrun was called by. */
  readonly name: string;
  /** Set once a script has been built: its format and language. */
  builtKind?: string;

  constructor(
    readonly launcher: Launcher,
    private readonly handover: number,
    readonly calledAs: string,
    /** Node has mangled any that are not UTF-8; the launcher keeps the real ones. */
    readonly words: string[],
  ) {
    this.name = path.basename(calledAs);
  }

  /** Has the launcher exec `launch`, followed by its own words from `firstArgument` on. */
  exec(launch: Launch, firstArgument: number): number {
    writeAll(
      this.handover,
      this.launcher === 'sh' ? asShell(launch, firstArgument) : handoverRecord(launch, firstArgument + 1),
    );
    return 0;
  }

  /** Has the launcher exec Node on the same words, for a command that must itself get the caller's signals. */
  replaceLauncher(): number {
    const words = [process.execPath, '--', `${COMMAND_PATH}.cjs`, 'none', '0', this.calledAs];
    return this.exec({ program: process.execPath, words, env: holdingNodeSettings() }, 0);
  }

  /** Has the `sh` script start over in a compiled launcher. */
  restartIn(launcher: string): number {
    writeAll(this.handover, `exec ${quote(launcher)} --called-as "$0" --shim "$_polyrun_called" "$@"\n`);
    return 0;
  }
}

function asShell(launch: Launch, firstArgument: number): string {
  const words = [launch.program, ...launch.words.slice(1)];
  return [`shift ${firstArgument}`, ...shellChanges(launch), `exec ${quoteAll(words)} "$@"\n`].join('\n');
}
