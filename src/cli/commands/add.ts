import { Option, type Usage } from 'clipanion';
import { editDependencies } from '../../actions/add.js';
import { ResolvingCommand } from '../base-command.js';

export class AddCommand extends ResolvingCommand {
  static override paths: string[][] = [['add']];
  static override operands = 'SCRIPT DEP...';
  static override usage: Usage = {
    description: "Add dependencies to a script's manifest, or change their versions",
    details: 'The script is left as it is unless they resolve. Its lock file, if it has one, is brought up to date.',
    examples: [['Use a crate', '$0 add tool.rs serde_json@1']],
  };

  script: string = Option.String();
  specs: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    await editDependencies(this.script, 'add', this.specs, this.options);
  }
}
