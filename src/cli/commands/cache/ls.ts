import type { Usage } from 'clipanion';
import { listCache } from '../../../actions/cache/list.js';
import { formatAge, formatSize, table } from '../../../util/format.js';
import { ListingCommand } from '../../base-command.js';

export class CacheLsCommand extends ListingCommand {
  static override paths: string[][] = [['cache', 'ls']];
  static override usage: Usage = {
    description: 'List what the cache holds, most recently used first',
    details:
      "A 'stage' is a setup or a set of dependencies, 'lasting' a folder that a tool such as Cargo reuses,\n'text' a script that came from a pipe or from eval, and 'accelerator' something that only saves time.",
    examples: [['List the entries', '$0 cache ls']],
  };

  async execute(): Promise<void> {
    const data = await listCache();
    const rows = data.map(({ kind, language, size, last_used, scripts: [script = '-', ...others] }) => [
      kind,
      language ?? '-',
      formatSize(size),
      formatAge(Date.parse(last_used)),
      others.length > 0 ? `${script} and ${others.length} more` : script,
    ]);
    this.print(data, () =>
      rows.length > 0 ? table([['KIND', 'LANGUAGE', 'SIZE', 'LAST USED', 'SCRIPT'], ...rows]) : '',
    );
  }
}
