import { Option, type Usage } from 'clipanion';
import { listTemplates } from '../../actions/templates/list.js';
import { Templates } from '../../actions/templates/templates.js';
import { writeOut } from '../../util/terminal.js';
import { ListingCommand } from '../base-command.js';
import { describeTemplates } from '../reports/templates.js';

export class NewCommand extends ListingCommand {
  static override paths: string[][] = [['new']];
  static override operands = '[LANG] [FILE]';
  static override choices = (): string[] => new Templates().names();
  static override usage: Usage = {
    description: 'Print a working script to start from, or write it to a file',
    details: "Without LANG, FILE's extension picks the template. FILE gets its run bit and is never overwritten.",
    examples: [
      ['Start a Python script', '$0 new tool.py'],
      ['Start a C script with no extension', '$0 new c hello'],
      ['List the templates', '$0 new'],
    ],
  };

  name: string | undefined = Option.String({ required: false });
  file: string | undefined = Option.String({ required: false });

  async execute(): Promise<void> {
    if (this.name === undefined) {
      const templates = listTemplates();
      this.print(templates, () => describeTemplates(templates));
      return;
    }
    const templates = new Templates();
    if (this.file !== undefined) templates.instantiate(this.name, this.file);
    else if (templates.find(this.name) || !/[./]/.test(this.name)) writeOut(templates.read(this.name));
    else templates.instantiate(templates.nameFor(this.name), this.name);
  }
}
