import { Option, type Usage } from 'clipanion';
import { CACHE_INFO_NAMES, cacheValue } from '../../../actions/cache/info.js';
import { ChoosingCommand, jsonOption, printListing } from '../../base-command.js';

export class CacheGetCommand extends ChoosingCommand {
  static override paths: string[][] = [['cache', 'get']];
  static override operands = 'NAME SCRIPT';
  static override choices = (): string[] => [...CACHE_INFO_NAMES];
  static override usage: Usage = {
    description: "Print one value of 'cache info'",
    examples: [['Look into the debug build', 'objdump -S "$($0 cache get --debug program tool.c)"']],
  };

  json: boolean = jsonOption();
  name: string = Option.String();
  script: string = Option.String();

  async execute(): Promise<void> {
    const value = await cacheValue(this.name, this.script, this.options);
    printListing(this.json, value, () => `${value}\n`);
  }
}
