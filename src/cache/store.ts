// Where the cache is, and that it is private.
import fs from 'node:fs';
import path from 'node:path';
import envPaths from 'env-paths';
import { PolyrunError } from '../model/errors.js';
import { errorCode, systemReason } from '../util/errno.js';
import { attempt, foldersUpFrom, isMissing, namesIn, statOf } from '../util/files.js';
import { quote } from '../util/shell.js';

/** Carries the format's version. The launcher and the `sh` script spell it too. */
const STORE_NAME = 'polyrun-v1';
const TAG_NAME = 'CACHEDIR.TAG';
const TAG = 'Signature: 8a477f597d28d172789f06886806bc55\n# polyrun can build everything in this folder again.\n';
export const MOVE_HINT = 'set POLYRUN_CACHE_DIR to a folder of your own';

/** The folder of this format version. All that is inside it is polyrun's. */
export type Store = string & { readonly brand: 'store' };

export function cacheRoot(): string {
  return path.resolve(process.env.POLYRUN_CACHE_DIR || envPaths('polyrun', { suffix: '' }).cache);
}

export function storePath(): Store {
  return path.join(cacheRoot(), STORE_NAME) as Store;
}

export function isPrivate(info: fs.BigIntStats): boolean {
  return (info.uid === 0n || Number(info.uid) === process.geteuid?.()) && (info.mode & 0o022n) === 0n;
}

export function requirePrivate(folder: string): void {
  const info = statOf(folder);
  if (!info || isPrivate(info)) return;
  const isOwn = Number(info.uid) === process.geteuid?.();
  const problem =
    isOwn || info.uid === 0n ? 'other users can write to it' : `it belongs to another user (uid ${info.uid})`;
  const canTighten = isOwn && (info.mode & 0o1000n) === 0n;
  throw new PolyrunError(`refusing to use the cache ${folder}: ${problem}`, {
    hint: canTighten ? `if you trust what is in it, run: chmod go-w ${quote(folder)}; or ${MOVE_HINT}` : MOVE_HINT,
  });
}

/** Makes a folder inside the store, and the store itself if need be. */
export function makeFolder(store: Store, ...names: string[]): string {
  const folder = path.join(store, ...names);
  const isNew = !fs.existsSync(store);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    // Node may report any failure as a missing parent, so ask the folder that is there.
    if (isMissing(error)) fs.accessSync(foldersUpFrom(folder).find(statOf) ?? folder, fs.constants.W_OK);
    throw error;
  }
  if (!isNew) return folder;
  const root = path.dirname(store);
  // Someone else may have made them since openStore looked.
  requirePrivate(root);
  requirePrivate(store);
  fs.writeFileSync(path.join(store, TAG_NAME), TAG);
  // The tag tells backup tools to skip a folder, so it must not land among a user's own files.
  if (namesIn(root).length === 1) fs.writeFileSync(path.join(root, TAG_NAME), TAG);
  return folder;
}

/** Removes the store and its tags if nothing else is left in it. */
export function removeStoreIfEmpty(store: Store): void {
  for (const name of namesIn(store)) attempt(() => fs.rmdirSync(path.join(store, name)));
  if (namesIn(store).some((name) => name !== TAG_NAME)) return;
  for (const tag of [path.join(store, TAG_NAME), path.join(store, '..', TAG_NAME)]) {
    attempt(() => fs.readFileSync(tag, 'utf8') === TAG && fs.unlinkSync(tag));
  }
  attempt(() => fs.rmdirSync(store));
}

export const FULL_DISK_HINT = `free some space ('polyrun cache prune' may help), or ${MOVE_HINT}`;

/** Words a failed system call on the cache for the user; any other error is returned as it is. */
export function asCacheError(error: unknown, store: Store): unknown {
  const code = errorCode(error);
  if (!code || !(error as NodeJS.ErrnoException).syscall) return error;
  const hint = code === 'ENOSPC' || code === 'EDQUOT' ? FULL_DISK_HINT : MOVE_HINT;
  return new PolyrunError(`cannot write to the cache ${path.dirname(store)}: ${systemReason(error)}`, { hint });
}
