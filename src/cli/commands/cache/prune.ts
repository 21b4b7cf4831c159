import { Option, type Usage } from 'clipanion';
import { describeRemoval, pruneCache } from '../../../actions/cache/clean.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';
import { parseAge, parseSize } from '../../quantities.js';

export class CachePruneCommand extends PolyrunCommand {
  static override paths: string[][] = [['cache', 'prune']];
  static override usage: Usage = {
    description: 'Remove entries that are idle, over the size bound, or whose script is gone',
    examples: [['Keep a week, and at most 2 GiB', '$0 cache prune --older-than 7d --max-size 2G']],
  };

  olderThan: string | undefined = Option.String('--older-than', {
    description: 'Remove what was last used longer ago (default 30d)',
  });
  maxSize: string | undefined = Option.String('--max-size', {
    description: 'Then the least recently used, down to this (default 10G)',
  });

  async execute(): Promise<void> {
    const idleMs = this.olderThan === undefined ? undefined : parseAge(this.olderThan);
    const bytes = this.maxSize === undefined ? undefined : parseSize(this.maxSize);
    writeOut(describeRemoval(await pruneCache(idleMs, bytes)));
  }
}
