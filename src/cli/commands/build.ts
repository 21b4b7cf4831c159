import { Option, type Usage } from 'clipanion';
import { prepare } from '../../build/prepare.js';
import { openStore } from '../../cache/store.js';
import { BuildingCommand } from '../base-command.js';
import { remember } from '../launch.js';
import { withLoaded } from '../load.js';
import { findScript } from '../read-script.js';

export class BuildCommand extends BuildingCommand {
  static override paths: string[][] = [['build']];
  static override operands = 'SCRIPT...';
  static override usage: Usage = {
    description: 'Build scripts without running them',
    examples: [['Warm the cache', '$0 build hooks/*.rs']],
  };

  scripts: string[] = Option.Rest({ required: 1 });

  async execute(): Promise<void> {
    const store = await openStore();
    const { force, verbose, offline, ...shaping } = this.runOptions();
    const isPlain = Object.values(shaping)
      .flat()
      .every((value) => !value);
    for (const word of this.scripts) {
      const found = findScript(store, word);
      await withLoaded(store, found.script, this.runOptions(), async (loaded) => {
        const prepared = await prepare(loaded);
        // So that even the first run through the shebang needs no Node.
        if (isPlain) remember(loaded, { name: 'polyrun', before: [], word }, found, prepared);
      });
    }
  }
}
