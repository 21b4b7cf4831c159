import { Option, type Usage } from 'clipanion';
import { uninstallCommands } from '../../actions/install.js';
import { writeOut } from '../../util/terminal.js';
import { PolyrunCommand } from '../base-command.js';

export class UninstallCommand extends PolyrunCommand {
  static override paths: string[][] = [['uninstall']];
  static override operands = 'NAME...';
  static override usage: Usage = {
    description: "Remove commands that 'install' made",
    details: 'Their scripts stay.',
    examples: [["Remove the command 'tool'", '$0 uninstall tool']],
  };

  dir: string | undefined = Option.String('--dir', { description: 'Look only in this folder' });
  names: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    for (const { path } of uninstallCommands(this.names, this.dir)) writeOut(`removed ${path}\n`);
  }
}
