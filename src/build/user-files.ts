// Tells the user's files, which can be inputs, from the system's, the toolchains' and the cache's.
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { PACKAGE_ROOT } from '../model/package.js';
import { isInside, realPathOf, statOf } from '../util/files.js';
import type { JobContext } from './context.js';

const SYSTEM_FOLDERS: string[] = [
  ...['/bin', '/sbin', '/lib', '/lib32', '/lib64', '/libx32', '/usr', '/etc', '/proc', '/sys', '/dev', '/run'],
  ...['/var/cache', '/var/run', '/var/lock', '/var/lib/dpkg', '/nix', '/gnu', '/snap', '/home/linuxbrew'],
  ...['/System', '/Library', '/Applications', '/opt/homebrew'],
];
/** Inside those, but where people keep their own files. */
const OWN_FOLDERS: string[] = ['/usr/src', '/usr/local/src', '/dev/shm', '/run/media', '/run/user'];

type Setting = Pick<JobContext, 'languages' | 'env' | 'plan'>;

interface Foreign {
  named: string[];
  /** Those of them that lie behind a link. Finding them takes long, so it is left until a file is in none of `named`. */
  real?: string[];
}

const known = new WeakMap<Setting['env'], Foreign>();

function foreignFolders({ languages, env }: Setting): Foreign {
  const folders = known.get(env) ?? { named: [...SYSTEM_FOLDERS, ...languages.toolFolders(env), PACKAGE_ROOT] };
  known.set(env, folders);
  return folders;
}

/** `file` is absolute. The cache is not judged here: `outsideCache` does that. */
export function isUserFile(file: string, context: Setting): boolean {
  const tidy = path.resolve(file);
  const { base } = context.plan;
  const isOwnedThrough = (own: string, folder: string): boolean => isInside(own, folder) && isInside(tidy, own);
  // The script's own folder counts wherever it is, though not a tool's folder that lies inside it.
  const claims = (folder: string): boolean =>
    isInside(tidy, folder) && ![base, ...OWN_FOLDERS].some((own) => isOwnedThrough(own, folder));
  if (SYSTEM_FOLDERS.some(claims)) return false;
  const folders = foreignFolders(context);
  if (folders.named.some(claims)) return false;
  folders.real ??= folders.named.flatMap((folder) => realPathOf(folder) ?? []);
  return !folders.real.some(claims);
}

/** The path outside the cache that a path stands for, through the mirror or a link. Undefined for the cache's own. */
export function outsideCache(file: string, { entry, store }: JobContext): string | undefined {
  const realStore = realPathOf(store) ?? store;
  const isInStore = (each: string): boolean => isInside(each, store) || isInside(each, realStore);
  if (!isInStore(file)) return isInStore(realPathOf(file) ?? file) ? undefined : file;
  let existing = file;
  while (!statOf(existing)) existing = path.dirname(existing);
  const real = (realPathOf(existing) ?? existing) + file.slice(existing.length);
  const mirror = entryFile.mirror(entry);
  const inMirror = [mirror, realStore + mirror.slice(store.length)].find((folder) => isInside(file, folder));
  // In the mirror only the job's own files are the cache's. A name that is missing there is missing beside the script.
  if (inMirror)
    return isInStore(real) && !isInside(real, realStore + mirror.slice(store.length))
      ? undefined
      : file.slice(inMirror.length) || '/';
  return isInStore(path.resolve(real)) ? undefined : real;
}
