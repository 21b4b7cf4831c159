import type { Usage } from 'clipanion';
import { listSections } from '../../../actions/section.js';
import { table } from '../../../util/format.js';
import { jsonOption, printListing, SectionCommand } from '../../base-command.js';

export class SectionLsCommand extends SectionCommand {
  static override paths: string[][] = [['section', 'ls']];
  static override operands = 'FILE';
  static override usage: Usage = {
    description: "List a tag-line file's sections, with where each is saved",
    examples: [['See the numbers and labels', '$0 section ls jobs']],
  };

  json: boolean = jsonOption();

  async execute(): Promise<void> {
    const rows = await listSections(this.file, this.options);
    const cells = rows.map(({ number, line, label, path, otherPaths, command }) =>
      [number, line, label, path && [path, ...otherPaths].join(' + '), command].map((value) => String(value ?? '-')),
    );
    printListing(this.json, rows, () => table([['NUMBER', 'LINE', 'LABEL', 'SAVED AS', 'COMMAND'], ...cells]));
  }
}
