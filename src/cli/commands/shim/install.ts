import { Option, type Usage } from 'clipanion';
import { installShims } from '../../../actions/shim.js';
import { SHIMS } from '../../../model/runner.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';
import { describeReach } from '../../reports/commands.js';

export class ShimInstallCommand extends PolyrunCommand {
  static override paths: string[][] = [['shim', 'install']];
  static override operands = 'NAME...';
  static override choices = (): string[] => Object.keys(SHIMS);
  static override usage: Usage = {
    description: 'Make polyrun answer to the name of a tool that it replaces',
    details: `The names are: ${Object.keys(SHIMS).join(', ')}. Another file is never replaced.`,
    examples: [['Run scripts whose shebang says rust-script', '$0 shim install rust-script']],
  };

  dir: string | undefined = Option.String('--dir', {
    description: "The links' folder (default: beside polyrun, else ~/.local/bin)",
  });
  names: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    for (const shim of installShims(this.names, this.dir, this.context.invocation.calledAs))
      writeOut(`installed ${shim.link}${describeReach(shim)}\n`);
  }
}
