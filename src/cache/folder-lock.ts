// A lock for systems without abstract sockets: a folder that holds a named pipe, which its holder keeps open to read.
//
// Renaming a folder succeeds only over nothing or over an empty folder, so one contender wins. The kernel says whether
// a pipe still has a reader. No two pipes share a name, so removing a dead holder's can never remove its successor's.
// A socket would not do: its path is limited to 104 bytes, and on macOS a full backlog looks like a dead listener.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../util/errno.js';
import { attempt, findOnPath, isMissing, namesIn, searchPath, uniqueName } from '../util/files.js';

const SUFFIX = '.lock';
const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;
/** Another process took the lock, or a clean took the folder that was to become it. */
const LOST_RACE: string[] = ['ENOTEMPTY', 'EEXIST', 'ENOENT'];

/** Whether a name is that of a lock, or of a folder that is about to become one. */
export function isLockName(name: string): boolean {
  return name.endsWith(SUFFIX);
}

function hasReader(pipe: string): boolean {
  if (!attempt(() => fs.lstatSync(pipe).isFIFO())) return false;
  try {
    fs.closeSync(fs.openSync(pipe, O_WRONLY | O_NONBLOCK));
    return true;
  } catch (error) {
    return errorCode(error) !== 'ENXIO' && !isMissing(error);
  }
}

/** Removes the lock unless a live process holds it, and says whether one does. */
function clearUnlessHeld(lock: string): boolean {
  for (const name of namesIn(lock)) {
    const pipe = path.join(lock, name);
    if (hasReader(pipe)) return true;
    attempt(() => fs.rmSync(pipe, { force: true, recursive: true }));
  }
  attempt(() => fs.rmdirSync(lock));
  return false;
}

/** Removes what killed processes left in a folder. */
export function removeDeadLocks(folder: string): void {
  for (const name of namesIn(folder).filter(isLockName)) clearUnlessHeld(path.join(folder, name));
}

/** The process id with which the holder's pipe is named. */
export function folderLockHolder(name: string): number | undefined {
  const [pipe] = namesIn(name + SUFFIX);
  return pipe === undefined ? undefined : Number.parseInt(pipe, 10);
}

/** Node has no call for this. */
function makePipe(file: string): boolean {
  const mkfifo = findOnPath('mkfifo', ['/usr/bin', '/bin', ...searchPath()]);
  return mkfifo !== undefined && spawnSync(mkfifo, ['-m', '600', file], { stdio: 'ignore' }).status === 0;
}

/** Returns the function that frees the lock, or undefined if it has to be tried again. */
export function tryFolderLock(name: string): (() => void) | undefined {
  const lock = name + SUFFIX;
  if (clearUnlessHeld(lock)) return undefined;
  const id = `${process.pid}-${uniqueName()}`;
  const draft = `${name}.${id}${SUFFIX}`;
  // Where no pipe can be made, go on without the lock: publishing is safe without it.
  const withoutLock = (): void => {};
  if (!attempt(() => fs.mkdirSync(draft, { recursive: true, mode: 0o700 }))) return withoutLock;
  let reader: number | undefined;
  const release = (): void => {
    attempt(() => fs.unlinkSync(path.join(lock, id)));
    attempt(() => fs.rmdirSync(lock));
    if (reader !== undefined) fs.closeSync(reader);
  };
  try {
    if (!makePipe(path.join(draft, id)) && fs.existsSync(draft)) return withoutLock;
    reader = fs.openSync(path.join(draft, id), O_RDONLY | O_NONBLOCK);
    fs.renameSync(draft, lock);
    // A clean may have taken the pipe for a dead one before it was open.
    fs.lstatSync(path.join(lock, id));
    return release;
  } catch (error) {
    release();
    return LOST_RACE.includes(errorCode(error) ?? '') ? undefined : withoutLock;
  } finally {
    attempt(() => fs.rmSync(draft, { force: true, recursive: true }));
  }
}
