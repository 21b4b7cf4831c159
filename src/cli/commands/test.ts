import { Option, type Usage } from 'clipanion';
import { runScript } from '../../actions/run.js';
import type { TestMode } from '../../model/settings.js';
import { RunningCommand } from '../base-command.js';

export class TestCommand extends RunningCommand {
  static override paths: string[][] = [['test']];
  static override operands = 'SCRIPT [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: "Run a script's own tests",
    details: "ARGS go to the language's test runner.",
    examples: [['Run the tests whose names hold "parse"', '$0 test tool.rs parse']],
  };

  protected mode: TestMode = 'test';
  script: string = Option.String();

  execute(): Promise<number> {
    return runScript(this.context.invocation, { index: this.context.scriptIndex }, this.options, this.mode);
  }
}
