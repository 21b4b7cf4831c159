import { Option, type Usage } from 'clipanion';
import { removeShims } from '../../../actions/shim.js';
import { SHIMS } from '../../../model/runner.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';

export class ShimRemoveCommand extends PolyrunCommand {
  static override paths: string[][] = [['shim', 'remove']];
  static override operands = '[NAME...]';
  static override choices = (): string[] => Object.keys(SHIMS);
  static override usage: Usage = {
    description: "Remove these links that 'shim install' made, or all of them",
    examples: [['Give the name back', '$0 shim remove rust-script']],
  };

  dir: string | undefined = Option.String('--dir', {
    description: "The links' folder (default: where 'shim install' puts them)",
  });
  names: string[] = Option.Rest();

  async execute(): Promise<void> {
    const { folder, removed } = removeShims(this.names, this.dir);
    for (const link of removed) writeOut(`removed ${link}\n`);
    if (removed.length === 0) writeOut(`no ${this.names.length > 0 ? 'such ' : ''}shim is installed in ${folder}\n`);
  }
}
