import { Option, type Usage } from 'clipanion';
import { eject } from '../../actions/eject.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';

export class EjectCommand extends ResolvingCommand {
  static override paths: string[][] = [['eject']];
  static override operands = 'SCRIPT DIR';
  static override usage: Usage = {
    description: 'Unpack a script into an ordinary project that needs no polyrun',
    details: 'DIR must be new or empty.',
    examples: [['Grow a script into a crate', '$0 eject tool.rs tool']],
  };

  script: string = Option.String();
  folder: string = Option.String();

  async execute(): Promise<void> {
    const command = await eject(this.script, this.folder, this.options);
    writeOut(`wrote ${this.folder}; there, run: ${command}\n`);
  }
}
