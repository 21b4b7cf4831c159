import { Option, type Usage } from 'clipanion';
import { outdated } from '../../actions/outdated.js';
import { jsonOption, printListing, ResolvingCommand } from '../base-command.js';
import { describeVersions } from '../reports/versions.js';

export class OutdatedCommand extends ResolvingCommand {
  static override paths: string[][] = [['outdated']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: "Show the asked-for, used and newest version of each of a script's packages",
    examples: [['See what could be upgraded', '$0 outdated tool.py tool.rs']],
  };

  json: boolean = jsonOption();
  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    const rows = await outdated(this.scripts, this.options);
    printListing(this.json, rows, () => describeVersions(rows));
  }
}
