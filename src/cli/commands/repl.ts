import { Option, type Usage } from 'clipanion';
import { runScript } from '../../actions/run.js';
import { BuildingCommand } from '../base-command.js';

export class ReplCommand extends BuildingCommand {
  static override paths: string[][] = [['repl']];
  static override operands = 'SCRIPT';
  static override usage: Usage = {
    description: "Open the language's prompt with a script's dependencies",
    details: "For Python, JavaScript, TypeScript and Java. The script's own code is not run.",
    examples: [['Try its packages, and one more', '$0 repl -d rich tool.py']],
  };

  script: string = Option.String();

  execute(): Promise<number> {
    const { invocation, scriptIndex } = this.context;
    return runScript(invocation, { index: scriptIndex, arguments: [] }, { ...this.options, wrapper: [] }, 'repl');
  }
}
