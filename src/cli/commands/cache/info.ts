import { Option, type Usage } from 'clipanion';
import { cacheInfo } from '../../../actions/cache/info.js';
import { formatSize, table } from '../../../util/format.js';
import { ChoosingCommand, jsonOption, printListing } from '../../base-command.js';

export class CacheInfoCommand extends ChoosingCommand {
  static override paths: string[][] = [['cache', 'info']];
  static override operands = 'SCRIPT';
  static override usage: Usage = {
    description: "Show where a script's build is, and its size and age",
    examples: [['Look at a build', '$0 cache info tool.c']],
  };

  json: boolean = jsonOption();
  script: string = Option.String();

  async execute(): Promise<void> {
    const info = await cacheInfo(this.script, this.options);
    const known = Object.entries(info).filter(([, value]) => value !== null);
    printListing(this.json, info, () =>
      table(known.map(([name, value]) => [`${name}:`, name === 'size' ? formatSize(Number(value)) : String(value)])),
    );
  }
}
