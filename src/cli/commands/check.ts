import { Option, type Usage } from 'clipanion';
import { Exit } from '../../model/errors.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';
import { forEachScript } from '../each-script.js';

export class CheckCommand extends ResolvingCommand {
  static override paths: string[][] = [['check']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: 'Type-check and lint scripts with their dependencies, without running them',
    details: 'Each finding is printed as path:line:column. The exit status is 1 if any of them is an error.',
    examples: [['Check all the scripts of a folder', '$0 check bin/*']],
  };

  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<number> {
    const { checkScript } = await import('../../actions/check.js');
    return forEachScript(this.scripts, async (word) => {
      const findings = await checkScript(word, this.options);
      for (const { file, line, column, severity, message } of findings)
        writeOut(`${file}:${line}:${column}: ${severity}: ${message}\n`);
      return findings.some(({ severity }) => severity === 'error') ? Exit.checkFailed : 0;
    });
  }
}
