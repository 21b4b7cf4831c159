import { Option, type Usage } from 'clipanion';
import { cleanAll, cleanScripts, describeRemoval } from '../../../actions/cache/clean.js';
import { writeOut } from '../../../util/terminal.js';
import { PolyrunCommand } from '../../base-command.js';

export class CacheCleanCommand extends PolyrunCommand {
  static override paths: string[][] = [['cache', 'clean']];
  static override operands = '[SCRIPT...]';
  static override usage: Usage = {
    description: "Remove these scripts' builds, or all that polyrun put in the cache",
    examples: [
      ['Forget one script', '$0 cache clean tool.c'],
      ['Empty the cache', '$0 cache clean'],
    ],
  };

  force: boolean = Option.Boolean('--force', false, {
    description: 'Also remove what a running program or build uses',
  });
  scripts: string[] = Option.Rest();

  async execute(): Promise<void> {
    writeOut(
      describeRemoval(await (this.scripts.length > 0 ? cleanScripts(this.scripts, this.force) : cleanAll(this.force))),
    );
  }
}
