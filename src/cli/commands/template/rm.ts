import { Option, type Usage } from 'clipanion';
import { Templates } from '../../../actions/templates/templates.js';
import { PolyrunCommand } from '../../base-command.js';

export class TemplateRmCommand extends PolyrunCommand {
  static override paths: string[][] = [['template', 'rm']];
  static override operands = 'NAME';
  static override usage: Usage = {
    description: 'Remove a template of your own',
    examples: [['Go back to the built-in one', '$0 template rm rust']],
  };

  name: string = Option.String();

  async execute(): Promise<void> {
    new Templates().remove(this.name);
  }
}
