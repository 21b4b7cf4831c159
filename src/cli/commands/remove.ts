import { Option, type Usage } from 'clipanion';
import { editDependencies } from '../../actions/add.js';
import { ResolvingCommand } from '../base-command.js';

export class RemoveCommand extends ResolvingCommand {
  static override paths: string[][] = [['remove']];
  static override operands = 'SCRIPT DEP...';
  static override usage: Usage = {
    description: "Remove dependencies from a script's manifest",
    examples: [['Drop a package', '$0 remove tool.py tabulate']],
  };

  script: string = Option.String();
  specs: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    await editDependencies(this.script, 'remove', this.specs, this.options);
  }
}
