import { Option, type Usage } from 'clipanion';
import { upgrade } from '../../actions/upgrade.js';
import { writeOut } from '../../util/terminal.js';
import { ResolvingCommand } from '../base-command.js';
import { describeUpgrades } from '../reports/versions.js';

export class UpgradeCommand extends ResolvingCommand {
  static override paths: string[][] = [['upgrade']];
  static override operands = 'SCRIPT [DEP...]';
  static override usage: Usage = {
    description: "Move a script's manifest and lock to the newest versions",
    details: 'If the new versions cannot be installed, nothing is changed.',
    examples: [
      ['All packages', '$0 upgrade tool.py'],
      ['One, keeping the pins of the others', '$0 upgrade tool.py tabulate'],
    ],
  };

  script: string = Option.String();
  specs: string[] = Option.Rest();

  async execute(): Promise<void> {
    writeOut(describeUpgrades(this.script, await upgrade(this.script, this.specs, this.options)));
  }
}
