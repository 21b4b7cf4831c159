import type { Usage } from 'clipanion';
import { withSections } from '../../../actions/section.js';
import { outputFolder, savePathOf } from '../../../formats/tag-lines/saving.js';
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
    const rows = await withSections(this.file, this.options, (file, script) =>
      file.sections.map((section) => {
        const place = section.path && savePathOf(section, script);
        return {
          number: section.number,
          line: section.line,
          label: section.label.trim() || null,
          path: place ? (place.isInOutput ? `${outputFolder(file) ?? '$POLYRUN_OUTPUT_DIR'}/` : '') + place.path : null,
          command: section.command[0] ? section.tag.slice(section.command[0].column - 1).trim() : null,
        };
      }),
    );
    const cells = rows.map((row) => Object.values(row).map((value) => String(value ?? '-')));
    printListing(this.json, rows, () => table([['NUMBER', 'LINE', 'LABEL', 'SAVED AS', 'COMMAND'], ...cells]));
  }
}
