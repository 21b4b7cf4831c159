// Folders that tools change in place. Each is used by one build at a time, and cleaning leaves it alone meanwhile.
import fs from 'node:fs';
import path from 'node:path';
import { allEntries, createEntry, type Entry, entryFile, needsOf, noteUse } from './entry.js';
import { hashText } from './hash.js';
import { type Release, tryLock, withLock } from './lock.js';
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

/** For as long as the caller likes. It takes the first of several folders of that name that nobody holds. */
export async function holdLasting(
  store: Store,
  name: string,
  script: string,
): Promise<{ entry: Entry; release: Release }> {
  for (let number = 0; ; number++) {
    const key = hashText(`${name} ${number}`);
    const release = await tryLock(path.join(makeFolder(store, 'lasting'), key));
    if (!release) continue;
    const entry = createEntry(store, 'lasting', key, LASTING_ID);
    noteUse(entry, script);
    fs.mkdirSync(entryFile.work(entry), { recursive: true });
    return { entry, release };
  }
}

/** Those that are held and need other entries, as the workspace of a script in an editor does. */
export async function heldEntries(store: Store): Promise<Entry[]> {
  const held: Entry[] = [];
  for (const entry of allEntries(store, ['lasting']).filter((each) => needsOf(each).length > 0)) {
    const release = await tryLock(path.dirname(entry));
    if (release) release();
    else held.push(entry);
  }
  return held;
}
