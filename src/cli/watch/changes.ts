// Waits for a change among files and globs.
import path from 'node:path';
import { watch } from 'chokidar';
import { stampAt } from '../../cache/file-state.js';
import { listFiles, type Pattern } from '../../cache/listing.js';
import type { Store } from '../../cache/store.js';
import { foldersUpFrom, realPathOf, statOf } from '../../shared/files.js';

/** An editor's save is several steps, between which the file may be missing or half written. */
const QUIET_MS = 60;

export interface Watched {
  /** They need not exist. */
  files: Set<string>;
  patterns: Pattern[];
}

export interface Changes {
  /** The first file to change. */
  next: Promise<string>;
  close(): Promise<void>;
}

interface Snapshot {
  stamps: Map<string, string | undefined>;
  /** Folders are watched and not files, since a save by rename leaves a new file. */
  folders: Set<string>;
}

async function snapshotOf(store: Store, { files, patterns }: Watched): Promise<Snapshot> {
  const listing = await listFiles(patterns, path.dirname(store));
  const all = [...files, ...listing.files];
  const places = [...listing.folders, ...all.flatMap((file) => [file, realPathOf(file) ?? file]).map(path.dirname)];
  const nearest = (place: string): string => foldersUpFrom(place).find((each) => statOf(each)?.isDirectory()) ?? '/';
  return {
    stamps: new Map(all.map((file) => [file, stampAt(file)])),
    folders: new Set([...new Set(places)].map(nearest).map((folder) => realPathOf(folder) ?? folder)),
  };
}

export async function watchChanges(store: Store, watched: Watched): Promise<Changes> {
  const before = await snapshotOf(store, watched);
  const { folders } = before;
  const watcher = watch([...folders], {
    depth: 0,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    // A folder's own events say enough; chokidar would also spend a watch on each file in it.
    ignored: (file) => !folders.has(file) && !process.env.CHOKIDAR_USEPOLLING,
  });
  let timer: NodeJS.Timeout | undefined;
  const next = new Promise<string>((resolve, reject) => {
    // An event only says when to look: a script may write beside itself without end.
    const look = async (): Promise<void> => {
      timer = undefined;
      const now = await snapshotOf(store, watched);
      const files = [...before.stamps.keys(), ...now.stamps.keys()];
      const changed = files.find((file) => before.stamps.get(file) !== now.stamps.get(file));
      if (changed) return resolve(changed);
      const added = [...now.folders].filter((folder) => !folders.has(folder));
      for (const folder of added) folders.add(folder);
      if (added.length > 0) watcher.add(added) && lookSoon();
    };
    const lookSoon = (): void => {
      timer ??= setTimeout(() => look().catch(reject), QUIET_MS);
    };
    watcher.on('raw', lookSoon).on('ready', lookSoon).on('error', reject);
  });
  const close = (): Promise<void> => {
    clearTimeout(timer);
    return watcher.close();
  };
  return { next, close };
}
