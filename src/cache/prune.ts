// Chooses what goes when the cache is pruned, by hand or after a build.
import fs from 'node:fs';
import path from 'node:path';
import { BUILD_ID } from '../model/package.js';
import { attempt, isMissing, namesIn, removeTree } from '../util/files.js';
import type { Entry } from './entry.js';
import { entriesInUse, withNeeds } from './in-use.js';
import { type EntryInfo, takeInventory } from './inventory.js';
import { type Removal, removeEntries } from './remove.js';
import type { Store } from './store.js';

export interface Bounds {
  idleMs: number;
  bytes: number;
  /** Also take entries whose scripts are all gone. */
  orphans: boolean;
}

const DAY_MS = 24 * 60 * 60 * 1000;
export const DEFAULT_BOUNDS: Bounds = { idleMs: 30 * DAY_MS, bytes: 10 * 1024 ** 3, orphans: false };

function isGone(script: string): boolean {
  try {
    return !fs.statSync(script);
  } catch (error) {
    return isMissing(error);
  }
}

/** `spare` is what the caller is about to run. */
export async function prune(store: Store, bounds: Bounds, spare: Entry[] = []): Promise<Removal> {
  const items = takeInventory(store);
  const protectedEntries = new Set([...entriesInUse(store), ...withNeeds(spare)]);
  const isIdle = (time: number): boolean => Date.now() - time > bounds.idleMs;
  const isDead = (item: EntryInfo): boolean =>
    (!item.seal && (item.bucket === 'builds' || item.bucket === 'stages')) ||
    isIdle(item.lastUse) ||
    (bounds.orphans && item.scripts.length > 0 && item.scripts.every(isGone));
  const chosen = new Set(items.filter(isDead));
  let bytes = items.reduce(
    (sum, item) => sum + (chosen.has(item) && !protectedEntries.has(item.entry) ? 0 : item.bytes),
    0,
  );
  for (const item of items.toReversed()) {
    if (bytes <= bounds.bytes) break;
    if (chosen.has(item)) continue;
    chosen.add(item);
    if (!protectedEntries.has(item.entry)) bytes -= item.bytes;
  }
  for (const name of namesIn(path.join(store, 'launchers'))) {
    const file = path.join(store, 'launchers', name);
    if (!name.startsWith(BUILD_ID) && isIdle(attempt(() => fs.statSync(file).mtimeMs) ?? 0)) removeTree(file);
  }
  const removal = await removeEntries(
    store,
    [...chosen].filter((item) => !protectedEntries.has(item.entry)),
  );
  return { ...removal, inUse: [...removal.inUse, ...[...chosen].filter((item) => protectedEntries.has(item.entry))] };
}
