// What `cache clean` and `cache prune` remove.
import path from 'node:path';
import { dryRun } from '../../build/dry-run.js';
import type { Entry } from '../../cache/entry.js';
import { withNeeds } from '../../cache/in-use.js';
import { type EntryInfo, takeInventory } from '../../cache/inventory.js';
import { openStore } from '../../cache/open.js';
import { DEFAULT_BOUNDS, prune } from '../../cache/prune.js';
import { type Removal, removeEntries, removeHousekeeping } from '../../cache/remove.js';
import { PolyrunError } from '../../model/errors.js';
import { realPathOf } from '../../util/files.js';
import { counted, formatSize } from '../../util/format.js';
import { requestForWord } from '../request.js';

export async function cleanAll(force: boolean): Promise<Removal> {
  const store = await openStore();
  const removal = await removeEntries(store, takeInventory(store), force);
  return { ...removal, freedBytes: removal.freedBytes + (await removeHousekeeping(store)) };
}

/** A language's builds, and the stages and folders of the scripts that they are for. */
export async function cleanLanguage(language: string): Promise<Removal> {
  const store = await openStore();
  const items = takeInventory(store);
  const scripts = new Set(items.flatMap((item) => (item.seal?.language === language ? item.scripts : [])));
  const isOwn = (item: EntryInfo): boolean =>
    item.bucket !== 'texts' && item.scripts.some((script) => scripts.has(script));
  return removeEntries(store, items.filter(isOwn));
}

/** The scripts need not exist or parse. What another script's build needs stays. */
export async function cleanScripts(words: string[], force: boolean): Promise<Removal> {
  const store = await openStore();
  const scripts = new Set(words.map(lastKnownPath));
  const current = new Set<Entry>();
  for (const word of words) {
    try {
      // A copy may be about to use a build that it has never run.
      const request = await requestForWord(word, {});
      scripts.add(request.script.path);
      for (const entry of (await dryRun(request)).keyed.entries()) current.add(entry);
    } catch (error) {
      if (!(error instanceof PolyrunError)) throw error;
    }
  }
  const items = takeInventory(store);
  const own = new Set(
    items.filter((item) => current.has(item.entry) || item.scripts.some((script) => scripts.has(script))),
  );
  const neededByOthers = withNeeds(items.filter((item) => !own.has(item)).map((item) => item.entry));
  const isShared = ({ bucket, entry, scripts: users }: EntryInfo): boolean =>
    bucket === 'lasting' ? users.some((user) => !scripts.has(user)) : bucket !== 'builds' && neededByOthers.has(entry);
  const chosen = [...own].filter((item) => !isShared(item));
  return removeEntries(store, chosen, force);
}

export async function pruneCache(
  idleMs: number = DEFAULT_BOUNDS.idleMs,
  bytes: number = DEFAULT_BOUNDS.bytes,
): Promise<Removal> {
  return prune(await openStore(), { idleMs, bytes, orphans: true });
}

function lastKnownPath(word: string): string {
  return (
    realPathOf(word) ??
    path.join(realPathOf(path.dirname(word)) ?? path.resolve(path.dirname(word)), path.basename(word))
  );
}

/** Here and not in `cli/`, because a shim prints it too. */
export function describeRemoval({ removed, freedBytes, inUse }: Removal): string {
  const lines = [`removed ${counted(removed, 'entry', 'entries')}, freed ${formatSize(freedBytes)}`];
  for (const { scripts, entry, bytes } of inUse)
    lines.push(`left, because it is in use: ${scripts[0] ?? entry} (${formatSize(bytes)})`);
  return `${lines.join('\n')}\n`;
}
