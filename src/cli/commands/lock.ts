import { Option, type Usage } from 'clipanion';
import { checkLock, lockScript } from '../../actions/lock.js';
import { usageError } from '../../model/errors.js';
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
      ['In CI, see that the lock is up to date', '$0 lock --check tool.py'],
    ],
  };

  force: boolean = Option.Boolean('--force', false, {
    description: 'Resolve afresh, dropping the pins that there are',
  });
  check: boolean = Option.Boolean('--check', false, {
    description: 'Write nothing, and exit with 1 if the lock is missing or does not match',
  });
  script: string = Option.String();

  async execute(): Promise<void> {
    if (!this.check) return writeOut(`wrote ${await lockScript(this.script, this.options)}\n`);
    if (this.force) throw usageError('--check writes nothing, so it takes no --force');
    const file = await checkLock(this.script, { ...this.options, rebuild: 'nothing' });
    writeOut(file ? `${file} is up to date\n` : `${this.script} has no dependencies that can be locked\n`);
  }
}
