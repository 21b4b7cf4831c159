// What the cache holds, for listing and for choosing what to remove.
import path from 'node:path';
import { sizeOfTree } from '../util/files.js';
import { allEntries, type Bucket, type Entry, lastUseOf, needsOf, readSeal, type Seal, scriptsOf } from './entry.js';
import type { Store } from './store.js';

export interface EntryInfo {
  entry: Entry;
  bucket: Bucket;
  seal?: Seal;
  scripts: string[];
  needs: Entry[];
  /** The last use of the entry, or of one that needs it. */
  lastUse: number;
  bytes: number;
}

/** Most recently used first. */
export function takeInventory(store: Store): EntryInfo[] {
  const items = new Map<Entry, EntryInfo>();
  for (const entry of allEntries(store)) {
    const bucket = path.basename(path.join(entry, '../..')) as Bucket;
    const seal = readSeal(entry);
    const bytes = seal && bucket !== 'lasting' ? seal.bytes : sizeOfTree(entry);
    items.set(entry, {
      entry,
      bucket,
      seal,
      scripts: scriptsOf(entry),
      needs: needsOf(entry),
      lastUse: lastUseOf(entry),
      bytes,
    });
  }
  const passOn = ({ needs, lastUse }: EntryInfo): void => {
    for (const needed of needs.flatMap((entry) => items.get(entry) ?? [])) {
      if (needed.lastUse >= lastUse) continue;
      needed.lastUse = lastUse;
      passOn(needed);
    }
  };
  for (const item of items.values()) passOn(item);
  return [...items.values()].sort((a, b) => b.lastUse - a.lastUse);
}
