import { Option, type Usage } from 'clipanion';
import { CACHE_INFO_NAMES, cacheInfo } from '../../../actions/cache/info.js';
import { PolyrunError, usageError } from '../../../model/errors.js';
import { withScript } from '../../../script/load.js';
import { quote } from '../../../util/shell.js';
import { suggest } from '../../../util/suggest.js';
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
    const info = await withScript(this.script, {}, cacheInfo);
    if (!Object.hasOwn(info, this.name))
      throw usageError(`unknown name '${this.name}'`, suggest(this.name, Object.keys(info), 'names'));
    const value = info[this.name];
    if (value === null) {
      const hint = info.built ? undefined : `it is not built; run: polyrun build ${quote(this.script)}`;
      throw new PolyrunError(`${this.script} has no ${this.name}`, { hint });
    }
    this.print(value, () => `${value}\n`);
  }
}
