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
    details: 'FILE gets its run bit and is never overwritten. Without LANG, the templates are listed.',
    examples: [
      ['Start a C script', '$0 new c hello.c'],
      ['List the templates', '$0 new'],
    ],
  };

  name: string | undefined = Option.String({ required: false });
  file: string | undefined = Option.String({ required: false });

  async execute(): Promise<void> {
    if (this.name === undefined) {
      const templates = listTemplates();
      this.print(templates, () => describeTemplates(templates));
    } else if (this.file === undefined) writeOut(new Templates().read(this.name));
    else new Templates().instantiate(this.name, this.file);
  }
}
