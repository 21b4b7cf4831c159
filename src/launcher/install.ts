// Puts the launcher and the observer where they will be found.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BUILD_ID, COMMAND_PATH, isInstalledCopy, PACKAGE_ROOT } from '../model/package.js';
import { realPathOf, removeTree } from '../util/files.js';

/** Writes a program to that path, and says whether it could. */
type Maker = (program: string) => boolean;

/** Where the programs come from. */
export interface Supplier {
  /** While this file is unchanged, a failure would only repeat. */
  file: string;
  /** Fastest to start first. */
  launchers: Maker[];
  observer: Maker;
}

/** Whether the `sh` script may be replaced: it is this user's installed copy, reached by a plain link. */
export function canReplaceCommand(): boolean {
  const modules = path.dirname(PACKAGE_ROOT);
  if (!isInstalledCopy()) return false;
  const links = [path.join(modules, '.bin/polyrun'), path.join(modules, '../../bin/polyrun')];
  try {
    fs.accessSync(path.dirname(COMMAND_PATH), fs.constants.W_OK);
  } catch {
    return false;
  }
  return (
    fs.statSync(COMMAND_PATH).uid === process.geteuid?.() && links.some((link) => realPathOf(link) === COMMAND_PATH)
  );
}

/** Whether the program at `file` is a working launcher of this build. */
function isLauncher(file: string): boolean {
  return (
    spawnSync(file, ['--launcher-check'], { stdio: ['ignore', 'pipe', 'ignore'], encoding: 'utf8' }).stdout === BUILD_ID
  );
}

/** Makes a launcher, checks it by running it and renames it to `target`. */
export function placeLauncher({ launchers, observer }: Supplier, target: string): boolean {
  const scratch = fs.mkdtempSync(`${target}.tmp-`);
  const program = path.join(scratch, 'launcher');
  const place = (file: string, name: string): void => {
    fs.chmodSync(file, 0o755);
    fs.renameSync(file, name);
  };
  try {
    if (!launchers.some((make) => make(program) && isLauncher(program))) return false;
    // Best effort: without the observer, builds run plainly.
    if (observer(observerBeside(program))) place(observerBeside(program), observerBeside(target));
    place(program, target);
    return true;
  } finally {
    removeTree(scratch);
  }
}

export function observerBeside(launcher: string): string {
  return `${launcher}.observer`;
}
