import { Option, type Usage } from 'clipanion';
import { BuildingCommand } from '../base-command.js';

export class DebugCommand extends BuildingCommand {
  static override paths: string[][] = [['debug']];
  static override operands = 'SCRIPT [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: "Run a debug build under the language's debugger",
    details: 'That is gdb or lldb, Delve, jdb, pdb or node inspect. A shell script is traced.',
    examples: [['Step through a script', '$0 debug tool.c input.txt']],
  };

  script: string = Option.String();

  async execute(): Promise<number> {
    const { debugScript } = await import('../../actions/debug.js');
    return debugScript(this.context.invocation, this.context.scriptIndex, this.options);
  }
}
