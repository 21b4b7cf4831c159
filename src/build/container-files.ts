// The modes of what goes into a container and comes out of it. The image's user may be anyone, and the caller's
// umask may shut out everyone. Copies are opened up, not the originals, and the cache above keeps other users out.
import fs from 'node:fs';
import path from 'node:path';
import { listFiles } from '../cache/listing.js';
import { foldersUpFrom, isInside, namesIn, statOf } from '../util/files.js';
import type { JobContext } from './context.js';

export const Open = { toRead: 0o644, toWrite: 0o666 } as const;

function opened(mode: number, bits: number): number {
  const isEntered = (mode & fs.constants.S_IFMT) === fs.constants.S_IFDIR || (mode & 0o100) !== 0;
  return (mode & 0o777) | bits | (isEntered ? 0o111 : 0);
}

function isOpen(mode: number): boolean {
  const needed = opened(mode, 0o444) & 0o005;
  return (mode & needed) === needed;
}

export function isOpenTree(file: string): boolean {
  const info = fs.lstatSync(file);
  if (!isOpen(info.mode)) return info.isSymbolicLink();
  return !info.isDirectory() || namesIn(file).every((name) => isOpenTree(path.join(file, name)));
}

/** Keeps times, which `make` goes by. Returns `to`. */
export function copyOpened(from: string, to: string, bits: number): string {
  const info = fs.lstatSync(from);
  if (info.isDirectory()) {
    fs.mkdirSync(to, { recursive: true });
    for (const name of namesIn(from)) copyOpened(path.join(from, name), path.join(to, name), bits);
  } else if (info.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  else {
    if (info.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from), to);
    return to;
  }
  fs.chmodSync(to, opened(info.mode, bits));
  fs.utimesSync(to, info.atimeMs / 1000, info.mtimeMs / 1000);
  return to;
}

/** The script's folder if `user` can read the inputs in it, and otherwise `copy`, filled with them and the script. */
export async function inputsForAnyUser(user: string, copy: string, context: JobContext): Promise<string> {
  const { job, plan, script, store } = context;
  if (job.inputs.length === 0 || /^(|root|0)(:|$)/.test(user)) return plan.base;
  const patterns = job.inputs.map((glob) => ({ folder: plan.base, glob }));
  const listing = await listFiles(patterns, path.dirname(store));
  const inBase = (paths: string[]): string[] =>
    paths.map((file) => path.resolve(file)).filter((file) => isInside(file, plan.base) && statOf(file));
  const files = inBase([script.path, ...listing.files]);
  const ends = [plan.base, ...listing.folders, ...files.map((file) => path.dirname(file))];
  const folders = inBase([...new Set(ends.flatMap((folder) => foldersUpFrom(path.resolve(folder))))]);
  if ([...folders, ...files].every((file) => isOpen(fs.statSync(file).mode))) return plan.base;

  const inCopy = (file: string): string => path.join(copy, path.relative(plan.base, file));
  for (const folder of folders) {
    fs.mkdirSync(inCopy(folder), { recursive: true });
    fs.chmodSync(inCopy(folder), 0o755);
  }
  for (const file of files) copyOpened(fs.realpathSync(file), inCopy(file), Open.toRead);
  return copy;
}

/** Gives a result the modes that a build on the host would have left, and lets its new owner move and remove it. */
export function applyUmask(file: string, umask: number = process.umask()): void {
  const info = fs.lstatSync(file);
  if (info.isSymbolicLink()) return;
  fs.chmodSync(file, (info.mode & 0o777 & ~umask) | (info.isDirectory() ? 0o700 : 0o400));
  if (info.isDirectory()) for (const name of namesIn(file)) applyUmask(path.join(file, name), umask);
}
