import type { Usage } from 'clipanion';
import { Templates } from '../../../actions/templates/templates.js';
import { ListingCommand } from '../../base-command.js';

export class TemplateDirCommand extends ListingCommand {
  static override paths: string[][] = [['template', 'dir']];
  static override usage: Usage = {
    description: 'Print the folder of your templates',
    examples: [['Back them up', 'cp -r "$($0 template dir)" backup']],
  };

  async execute(): Promise<void> {
    const { folder } = new Templates();
    this.print(folder, () => `${folder}\n`);
  }
}
