import { Option, type Usage } from 'clipanion';
import { CACHE_INFO_NAMES, cacheValue } from '../../../actions/cache/info.js';
import { ListingCommand } from '../../base-command.js';

export class CacheGetCommand extends ListingCommand {
  static override paths: string[][] = [['cache', 'get']];
  static override operands = 'NAME SCRIPT';
  static override choices = (): string[] => [...CACHE_INFO_NAMES];
  static override usage: Usage = {
    description: "Print one value of 'cache info'",
    examples: [['Debug the built program', 'gdb "$($0 cache get program tool.c)"']],
  };

  name: string = Option.String();
  script: string = Option.String();

  async execute(): Promise<void> {
    const value = await cacheValue(this.name, this.script);
    this.print(value, () => `${value}\n`);
  }
}
