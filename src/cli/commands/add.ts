import { Option, type Usage } from 'clipanion';
import { addDependencies } from '../../actions/add.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';
import { describeChanges } from '../reports/changes.js';

export class AddCommand extends ResolvingCommand {
  static override paths: string[][] = [['add']];
  static override operands = 'SCRIPT DEP...';
  static override usage: Usage = {
    description: "Add dependencies to a script's manifest, or change their versions",
    details: 'If they cannot be installed, nothing is changed. A lock file beside the script is brought up to date.',
    examples: [
      ['Use a crate', '$0 add tool.rs serde_json@1'],
      ['Turn on a feature', '$0 add --features derive tool.rs serde'],
    ],
  };

  features: string[] = Option.Array('--features', [], {
    description: "Features to turn on in a Rust crate; with several crates, as 'crate/feature'",
  });
  script: string = Option.String();
  specs: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    const changes = await addDependencies(this.script, this.specs, this.options);
    writeOut(describeChanges(this.script, changes));
  }
}
