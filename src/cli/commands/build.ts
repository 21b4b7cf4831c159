import { Option, type Usage } from 'clipanion';
import { BuildingCommand } from '../base-command.js';
import { buildScript } from '../building.js';

export class BuildCommand extends BuildingCommand {
  static override paths: string[][] = [['build']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: 'Build scripts without running them',
    examples: [['Warm the cache', '$0 build hooks/*.rs']],
  };

  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    for (const word of this.scripts) await buildScript(word, this.runOptions());
  }
}
