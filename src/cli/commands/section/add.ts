import { Option, type Usage } from 'clipanion';
import { editSections, pathsIn, positionFrom, readBody } from '../../../actions/section.js';
import { usageError } from '../../../model/errors.js';
import { SectionCommand } from '../../base-command.js';

export class SectionAddCommand extends SectionCommand {
  static override paths: string[][] = [['section', 'add']];
  static override operands = 'FILE [TAG [BODY]]';
  static override usage: Usage = {
    description: 'Add a section to a tag-line file',
    details: "BODY is a file, or '-' for standard input. References such as >2< are renumbered.",
    examples: [
      ['Append a C file', "$0 section add jobs 'report # c polyrun' report.c"],
      ['Append several files, switched off', 'ls *.sh | $0 section add --stdin jobs'],
    ],
  };

  at: string | undefined = Option.String('--at', { description: "The new section's number (default: after the last)" });
  stdin: boolean = Option.Boolean('--stdin', false, {
    description: "Add each file that standard input names, under TAG or '!'",
  });
  tag: string | undefined = Option.String({ required: false });
  body: string | undefined = Option.String({ required: false });

  async execute(): Promise<void> {
    if (this.stdin ? this.body !== undefined : this.tag === undefined)
      throw usageError('give TAG and BODY, or --stdin');
    const bodies = this.stdin ? pathsIn(readBody('-')) : [this.body];
    await editSections(this.file, this.options, (editor, sections) => {
      const at = this.at === undefined ? sections.count + 1 : positionFrom(this.at, sections.count + 1);
      for (const [index, body] of bodies.entries())
        editor.add(this.tag ?? '!', body === undefined ? '' : readBody(body), body ?? '', { at: at + index });
    });
  }
}
