// Folders that tools change in place. Each is used by one build at a time, and cleaning leaves it alone meanwhile.
import fs from 'node:fs';
import path from 'node:path';
import { createEntry, type Entry, entryFile, noteUse } from './entry.js';
import { hashText } from './hash.js';
import { withLock } from './lock.js';
import { makeFolder, type Store } from './store.js';

export const LASTING_ID = 'folder';

/** Makes nothing. */
export function lastingEntry(store: Store, name: string): Entry {
  return path.join(store, 'lasting', hashText(name), LASTING_ID) as Entry;
}

export function withLasting<T>(
  store: Store,
  name: string,
  user: { script: string; onWait(): void },
  action: (work: string) => Promise<T>,
): Promise<T> {
  const key = hashText(name);
  return withLock(path.join(makeFolder(store, 'lasting'), key), user.onWait, () => {
    const entry = createEntry(store, 'lasting', key, LASTING_ID);
    noteUse(entry, user.script);
    fs.mkdirSync(entryFile.work(entry), { recursive: true });
    return action(entryFile.work(entry));
  });
}
