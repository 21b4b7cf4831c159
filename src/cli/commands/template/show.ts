import { Option, type Usage } from 'clipanion';
import { Templates } from '../../../actions/templates/templates.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';

export class TemplateShowCommand extends PolyrunCommand {
  static override paths: string[][] = [['template', 'show']];
  static override operands = 'NAME';
  static override choices = (): string[] => new Templates().names();
  static override usage: Usage = {
    description: 'Print a template',
    examples: [['Look at the Go template', '$0 template show go']],
  };

  name: string = Option.String();

  async execute(): Promise<void> {
    writeOut(new Templates().read(this.name));
  }
}
