import { Option, type Usage } from 'clipanion';
import { editSections, positionFrom } from '../../../actions/section.js';
import { SectionCommand } from '../../base-command.js';

export class SectionMoveCommand extends SectionCommand {
  static override paths: string[][] = [['section', 'move']];
  static override operands = 'FILE SECTION POSITION';
  static override usage: Usage = {
    description: 'Move a section, renumbering the references',
    examples: [['Run the report first', '$0 section move jobs report 1']],
  };

  section: string = Option.String();
  position: string = Option.String();

  async execute(): Promise<void> {
    await editSections(this.file, this.options, (editor, sections) =>
      editor.move(sections.named(this.section), positionFrom(this.position, sections.count)),
    );
  }
}
