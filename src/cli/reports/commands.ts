import type { Installation, InstalledCommand } from '../../actions/install.js';
import { table } from '../../util/format.js';

/** For a command or a shim. */
export function describeReach({ onPath, isReached }: Pick<Installation, 'onPath' | 'isReached'>): string {
  if (isReached) return '';
  return onPath
    ? `, but ${onPath} comes first on PATH`
    : ", but its folder is not on PATH: add it in your shell's start-up file";
}

export function describeInstallation(installation: Installation): string {
  const { path, replaced } = installation;
  return `installed ${path}${replaced ? ` in place of the one for ${replaced}` : ''}${describeReach(installation)}\n`;
}

export function describeCommands(commands: InstalledCommand[]): string {
  if (commands.length === 0) return 'no command is installed\n';
  const rows = commands.map(({ name, path, script, exists }) => [name, exists ? script : `${script} (missing)`, path]);
  return table([['NAME', 'SCRIPT', 'COMMAND'], ...rows]);
}
