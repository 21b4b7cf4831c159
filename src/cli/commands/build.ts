import { Option, type Usage } from 'clipanion';
import { buildScript } from '../../actions/build.js';
import { usageError } from '../../model/errors.js';
import { writeError } from '../../util/terminal.js';
import { BuildingCommand } from '../base-command.js';

export class BuildCommand extends BuildingCommand {
  static override paths: string[][] = [['build']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: "Build scripts without running them, and show the compiler's warnings",
    examples: [
      ['Warm the cache', '$0 build hooks/*.rs'],
      ['Keep the program', '$0 build tool.go --out dist/tool'],
    ],
  };

  out: string | undefined = Option.String('--out', { description: 'Copy the native program to this file' });
  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    if (/^-?$|\ufffd/.test(this.out ?? 'none')) throw usageError("--out needs a file's path, in UTF-8");
    if (this.out && this.scripts.length > 1) throw usageError('--out takes one script');
    for (const word of this.scripts) writeError(await buildScript(word, this.options, this.out));
  }
}
