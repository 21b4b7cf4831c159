import type { Usage } from 'clipanion';
import { cacheFolder } from '../../../actions/cache/list.js';
import { ListingCommand } from '../../base-command.js';

export class CacheDirCommand extends ListingCommand {
  static override paths: string[][] = [['cache', 'dir']];
  static override usage: Usage = {
    description: "Print the cache's folder",
    examples: [['See how big it is', 'du -sh "$($0 cache dir)"']],
  };

  async execute(): Promise<void> {
    this.print(cacheFolder(), () => `${cacheFolder()}\n`);
  }
}
