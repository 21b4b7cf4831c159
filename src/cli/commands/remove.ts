import { Option, type Usage } from 'clipanion';
import { removeDependencies } from '../../actions/add.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';
import { describeChanges } from '../reports/changes.js';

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
    const changes = await removeDependencies(this.script, this.specs, this.options);
    writeOut(describeChanges(this.script, changes));
  }
}
