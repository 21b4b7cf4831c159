import { Option, type Usage } from 'clipanion';
import { Templates } from '../../../actions/templates/templates.js';
import { PolyrunCommand } from '../../base-command.js';

export class TemplateImportCommand extends PolyrunCommand {
  static override paths: string[][] = [['template', 'import']];
  static override operands = 'FILE';
  static override usage: Usage = {
    description: 'Make a file a template, named after it',
    examples: [['Shadow the built-in C template', '$0 template import c.c']],
  };

  file: string = Option.String();

  async execute(): Promise<void> {
    new Templates().import(this.file);
  }
}
