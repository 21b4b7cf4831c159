import { Option, type Usage } from 'clipanion';
import { Exit } from '../../model/errors.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';
import { forEachScript } from '../each-script.js';

export class FmtCommand extends ResolvingCommand {
  static override paths: string[][] = [['fmt']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: "Format scripts with their language's formatter, keeping the shebang and the manifest",
    examples: [
      ['Format', '$0 fmt tool.go'],
      ['In CI, see that nothing is left to format', '$0 fmt --check bin/*'],
    ],
  };

  check: boolean = Option.Boolean('--check', false, {
    description: 'Write nothing, and exit with 1 if a script would change',
  });
  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<number> {
    const { formatScript } = await import('../../actions/fmt.js');
    return forEachScript(this.scripts, async (word) => {
      if (!(await formatScript(word, this.options, this.check))) return 0;
      writeOut(`${this.check ? 'would format' : 'formatted'} ${word}\n`);
      return this.check ? Exit.checkFailed : 0;
    });
  }
}
