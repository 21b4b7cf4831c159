// The path of polyrun that outlives an upgrade. The package's own may hold its version, as it does under pnpm.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { COMMAND_PATH, WHICH_COPY } from '../model/package.js';
import { findOnPath, realPathOf, searchPath } from '../util/files.js';

const ANSWER_MS = 20_000;

export interface LastingCommand {
  path: string;
  /** It is a package manager's script, which hides the name that it was called by. */
  isWrapper: boolean;
}

/** `calledAs` is the path by which this run was started. */
export function lastingCommand(calledAs: string): LastingCommand {
  const folders = [...searchPath(), ...(calledAs.includes('/') ? [path.dirname(calledAs)] : [])];
  // A folder that is a link may last only as long as the shell, as fnm's does.
  const commands = folders.flatMap((folder) => findOnPath('polyrun', [realPathOf(folder) ?? folder]) ?? []);
  for (const file of new Set(commands)) {
    if (realPathOf(file) === COMMAND_PATH) return { path: file, isWrapper: false };
    const answer = spawnSync(file, [WHICH_COPY], {
      stdio: ['ignore', 'pipe', 'ignore'],
      encoding: 'utf8',
      timeout: ANSWER_MS,
    });
    if (answer.stdout === COMMAND_PATH) return { path: file, isWrapper: true };
  }
  return { path: COMMAND_PATH, isWrapper: false };
}
