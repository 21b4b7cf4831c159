// What the cache holds, for listing and for choosing what to remove.
import path from 'node:path';
import { sizeOfTree } from '../util/files.js';
import { allEntries, type Entry, lastUseOf, needsOf, readSeal, type Seal, type Shelf, scriptsOf } from './entry.js';
import type { Store } from './store.js';

export interface Item {
  entry: Entry;
  shelf: Shelf;
  seal?: Seal;
  scripts: string[];
  needs: Entry[];
  /** The last use of the entry, or of one that needs it. */
  lastUse: number;
  bytes: number;
}

/** Most recently used first. */
export function takeInventory(store: Store): Item[] {
  const items = new Map<Entry, Item>();
  for (const entry of allEntries(store)) {
    const shelf = path.basename(path.join(entry, '../..')) as Shelf;
    const seal = readSeal(entry);
    const bytes = seal && shelf !== 'lasting' ? seal.bytes : sizeOfTree(entry);
    items.set(entry, {
      entry,
      shelf,
      seal,
      scripts: scriptsOf(entry),
      needs: needsOf(entry),
      lastUse: lastUseOf(entry),
      bytes,
    });
  }
  const passOn = ({ needs, lastUse }: Item): void => {
    for (const needed of needs.flatMap((entry) => items.get(entry) ?? [])) {
      if (needed.lastUse >= lastUse) continue;
      needed.lastUse = lastUse;
      passOn(needed);
    }
  };
  for (const item of items.values()) passOn(item);
  return [...items.values()].sort((a, b) => b.lastUse - a.lastUse);
}
