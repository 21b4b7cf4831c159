import type { Usage } from 'clipanion';
import { listTemplates } from '../../../actions/templates/list.js';
import { ListingCommand } from '../../base-command.js';
import { describeTemplates } from '../../reports/templates.js';

export class TemplateLsCommand extends ListingCommand {
  static override paths: string[][] = [['template', 'ls']];
  static override usage: Usage = {
    description: "List the templates, and whether each one's toolchain is installed",
    examples: [['See which are yours', '$0 template ls']],
  };

  async execute(): Promise<void> {
    const templates = listTemplates();
    this.print(templates, () => describeTemplates(templates));
  }
}
