import { Option, type Usage } from 'clipanion';
import { runScript } from '../../actions/run.js';
import { RunningCommand } from '../base-command.js';

export class RunCommand extends RunningCommand {
  static override paths: string[][] = [['run']];
  static override operands = 'SCRIPT [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: 'Build a script if needed, then exec it',
    details:
      "The word 'run' may be left out. All that follows SCRIPT is the script's. '-' reads it from standard input.",
    examples: [
      ['Run a script with arguments', '$0 tool.c --help'],
      ['Build again and watch', '$0 run --force --verbose tool.c'],
      ['Look for memory errors', "$0 --debug --wrapper 'valgrind -q' tool.c"],
    ],
  };

  script: string = Option.String();

  execute(): Promise<number> {
    return runScript(this.context.invocation, { index: this.context.scriptIndex }, this.options);
  }
}
