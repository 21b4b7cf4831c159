import { Option, type Usage } from 'clipanion';
import { editSections } from '../../../actions/section.js';
import { SectionCommand } from '../../base-command.js';

export class SectionEditCommand extends SectionCommand {
  static override paths: string[][] = [['section', 'edit']];
  static override operands = 'FILE SECTION TAG';
  static override usage: Usage = {
    description: "Replace a section's tag line",
    details: 'SECTION is a number or a label.',
    examples: [['Have section 2 cached', "$0 section edit jobs 2 'c polyrun'"]],
  };

  section: string = Option.String();
  tag: string = Option.String();

  async execute(): Promise<void> {
    await editSections(this.file, this.options, (editor, sections) =>
      editor.retag(sections.named(this.section), this.tag),
    );
  }
}
