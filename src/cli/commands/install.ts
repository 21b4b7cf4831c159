import { Option, type Usage } from 'clipanion';
import { installCommand, installedCommands } from '../../actions/install.js';
import { usageError } from '../../model/errors.js';
import { writeOut } from '../../util/terminal.js';
import { ListingCommand } from '../base-command.js';
import { describeCommands, describeInstallation } from '../reports/commands.js';

export class InstallCommand extends ListingCommand {
  static override paths: string[][] = [['install']];
  static override operands = '[SCRIPT]';
  static override usage: Usage = {
    description: 'Make a command that runs a script where it is',
    details: 'Edits of the script count at once. A file that polyrun did not install is never replaced.',
    examples: [
      ["Make the command 'tool'", '$0 install tool.py'],
      ['See what is installed', '$0 install --list'],
    ],
  };

  name: string | undefined = Option.String('--name', {
    description: "The command's name (default: the script's, without its extension)",
  });
  dir: string | undefined = Option.String('--dir', { description: "The command's folder (default: ~/.local/bin)" });
  list: boolean = Option.Boolean('--list', false, { description: 'List the installed commands' });
  script: string | undefined = Option.String({ required: false });

  async execute(): Promise<void> {
    const { script, name, dir: folder } = this;
    if (/^$|\ufffd/.test(folder ?? 'none')) throw usageError("--dir needs a folder's path, in UTF-8");
    if (this.list) {
      if ((script ?? name) !== undefined) throw usageError('--list takes no script and no name');
      const commands = installedCommands(folder);
      return this.print(commands, () => describeCommands(commands));
    }
    if (script === undefined)
      throw usageError('SCRIPT is missing', "name a script to make a command of; to add a package, use 'polyrun add'");
    if (this.json) throw usageError('--json goes with --list');
    const { calledAs } = this.context.invocation;
    writeOut(describeInstallation(await installCommand(script, { name, folder, calledAs })));
  }
}
