import { watch } from 'chokidar';
import type { Store } from '../../cache/store.js';
import { hashIn, type Snapshot, snapshotOf, type Watched } from './snapshot.js';

/** An editor's save is several steps, between which the file may be missing or half written. */
const QUIET_MS = 60;

/** Waits for the first file whose content is no longer that of `before`. */
export function nextChange(store: Store, watched: Watched, before: Snapshot): Promise<string> {
  const folders = new Set(before.folders);
  const watcher = watch([...folders], {
    depth: 0,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    // A folder's own events say enough; chokidar would also spend a watch on each file in it.
    ignored: (file) => !folders.has(file) && !process.env.CHOKIDAR_USEPOLLING,
  });
  let timer: NodeJS.Timeout | undefined;
  let latest = before;
  return new Promise<string>((resolve, reject) => {
    // An event only says when to look: a script may write beside itself without end.
    const look = async (): Promise<void> => {
      timer = undefined;
      latest = await snapshotOf(store, watched, latest);
      const changed = [...before.files.keys(), ...latest.files.keys()].find(
        (file) => hashIn(before, file) !== hashIn(latest, file),
      );
      if (changed) return resolve(changed);
      const added = [...latest.folders].filter((folder) => !folders.has(folder));
      if (added.length === 0) return;
      for (const folder of added) folders.add(folder);
      watcher.add(added);
      lookSoon();
    };
    const lookSoon = (): void => {
      timer ??= setTimeout(() => look().catch(reject), QUIET_MS);
    };
    watcher.on('raw', lookSoon).on('ready', lookSoon).on('error', reject);
  }).finally(() => {
    clearTimeout(timer);
    return watcher.close();
  });
}
