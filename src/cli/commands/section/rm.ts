import { Option, type Usage } from 'clipanion';
import { editSections } from '../../../actions/section.js';
import { SectionCommand } from '../../base-command.js';

export class SectionRmCommand extends SectionCommand {
  static override paths: string[][] = [['section', 'rm']];
  static override operands = 'FILE SECTION';
  static override usage: Usage = {
    description: 'Remove a section that no other refers to',
    examples: [['Remove section 3', '$0 section rm jobs 3']],
  };

  section: string = Option.String();

  async execute(): Promise<void> {
    await editSections(this.file, this.options, (editor, sections) => editor.remove(sections.named(this.section)));
  }
}
