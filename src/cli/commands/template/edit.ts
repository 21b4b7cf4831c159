import { Option, type Usage } from 'clipanion';
import { Templates } from '../../../actions/templates/templates.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';

export class TemplateEditCommand extends PolyrunCommand {
  static override paths: string[][] = [['template', 'edit']];
  static override operands = 'NAME';
  static override choices = (): string[] => new Templates().names();
  static override usage: Usage = {
    description: 'Change a template in your editor; the result is a template of your own',
    examples: [['Adapt the Rust template', '$0 template edit rust']],
  };

  name: string = Option.String();

  async execute(): Promise<void> {
    if (!(await new Templates().edit(this.name))) writeOut('nothing was changed\n');
  }
}
