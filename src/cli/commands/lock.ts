import { Option, type Usage } from 'clipanion';
import { lockScript } from '../../actions/lock.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';

export class LockCommand extends ResolvingCommand {
  static override paths: string[][] = [['lock']];
  static override operands = 'SCRIPT';
  static override usage: Usage = {
    description: "Pin a script's dependencies in SCRIPT.lock",
    examples: [
      ['Pin', '$0 lock tool.py'],
      ['Move to the newest versions that fit', '$0 lock --force tool.py'],
    ],
  };

  force: boolean = Option.Boolean('--force', false, {
    description: 'Resolve afresh, dropping the pins that there are',
  });
  script: string = Option.String();

  async execute(): Promise<void> {
    const file = await lockScript(this.script, this.options);
    writeOut(`wrote ${file}\n`);
  }
}
