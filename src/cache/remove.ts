// Takes entries out of the cache without pulling one from under a program or a build.

import fs from 'node:fs';
import path from 'node:path';
import { attempt, namesIn, removeTree, sizeOfTree } from '../util/files.js';
import { removeContainerParts } from './containers.js';
import { BUCKETS, type Entry, unseal } from './entry.js';
import { isLockName, removeDeadLocks } from './folder-lock.js';
import { entriesInUse, withNeeds } from './in-use.js';
import type { EntryInfo } from './inventory.js';
import { heldEntries } from './lasting.js';
import { type Release, tryLock } from './lock.js';
import { forgetBuilds } from './recent-builds.js';
import { lastUseFilesIn } from './record.js';
import { removeStoreIfEmpty, type Store } from './store.js';

/** Locks are descriptors, so only so many are held at once. */
const KEYS_AT_ONCE = 200;

export interface Removal {
  removed: number;
  freedBytes: number;
  /** What was left because a program or a build uses it. */
  inUse: EntryInfo[];
}

/** An entry in use keeps its files but loses its seal, so the next run builds either way. */
export async function removeEntries(store: Store, items: EntryInfo[], force = false): Promise<Removal> {
  const result: Removal = { removed: 0, freedBytes: 0, inUse: [] };
  const byKey = new Map<string, EntryInfo[]>();
  for (const item of items) byKey.set(path.dirname(item.entry), [...(byKey.get(path.dirname(item.entry)) ?? []), item]);
  const keys = [...byKey.keys()];
  const building: Entry[] = await heldEntries(store);
  // Builds come before what they need, so that a build under way protects its stages.
  keys.sort((a, b) => Number(b.includes('/builds/', store.length)) - Number(a.includes('/builds/', store.length)));
  for (let start = 0; start < keys.length; start += KEYS_AT_ONCE) {
    const batch = keys.slice(start, start + KEYS_AT_ONCE);
    const releases: Release[] = [];
    for (const key of batch) {
      const release = await tryLock(key);
      if (release) releases.push(release);
      else
        building.push(
          ...(byKey.get(key) ?? []).filter((item) => !item.seal || item.bucket === 'lasting').map((item) => item.entry),
        );
    }
    const chosen = batch.flatMap((key) => byKey.get(key) ?? []);
    const busy = withNeeds(building);
    // Unsealed before the look at processes: a run that starts after it finds no seal.
    for (const { entry } of chosen) if (force || !busy.has(entry)) unseal(entry);
    const running = entriesInUse(store);
    for (const item of chosen) {
      if (!force && (busy.has(item.entry) || running.has(item.entry))) {
        result.inUse.push(item);
        continue;
      }
      if (item.bucket === 'lasting') removeContainerParts(item.entry);
      removeTree(item.entry);
      result.removed++;
      result.freedBytes += item.bytes;
    }
    for (const key of batch) attempt(() => fs.rmdirSync(key));
    for (const release of releases) release();
  }
  for (const bucket of BUCKETS) removeDeadLocks(path.join(store, bucket));
  forgetBuilds(store);
  result.freedBytes += removeDeadRecords(store);
  return result;
}

function removeDeadRecords(store: Store): number {
  let freed = 0;
  for (const name of namesIn(path.join(store, 'records'))) {
    const file = path.join(store, 'records', name);
    if (lastUseFilesIn(file).some((lastUse) => fs.existsSync(lastUse))) continue;
    freed += sizeOfTree(file);
    removeTree(file);
  }
  return freed;
}

/** A failed build leaves its key's folder. The lock spares one that is about to be used. */
async function removeEmptyKeys(bucket: string): Promise<void> {
  for (const name of namesIn(bucket).filter((each) => !isLockName(each))) {
    const key = path.join(bucket, name);
    const release = namesIn(key).length === 0 && (await tryLock(key));
    if (!release) continue;
    attempt(() => fs.rmdirSync(key));
    release();
  }
}

/** All in the store that is no entry, and then the store if it is empty. Returns the bytes freed. */
export async function removeHousekeeping(store: Store): Promise<number> {
  for (const bucket of BUCKETS) await removeEmptyKeys(path.join(store, bucket));
  const targets = ['records', 'launchers', 'swept'].map((name) => path.join(store, name));
  const freed = targets.reduce((sum, target) => sum + sizeOfTree(target), 0);
  for (const target of targets) removeTree(target);
  removeStoreIfEmpty(store);
  return freed;
}
