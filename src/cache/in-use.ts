// Which entries live processes run from. Best effort: it reads their environments and programs.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { attempt, namesIn, readText } from '../util/files.js';
import { type Entry, needsOf } from './entry.js';
import type { Store } from './store.js';

function processDescriptions(): string[] {
  if (process.platform !== 'linux') {
    return [spawnSync('ps', ['-axwwE', '-o', 'command'], { encoding: 'utf8', maxBuffer: Infinity }).stdout ?? ''];
  }
  const ids = namesIn('/proc').filter((name) => /^\d+$/.test(name));
  return ids.flatMap((id) => [
    readText(`/proc/${id}/environ`) ?? '',
    attempt(() => fs.readlinkSync(`/proc/${id}/exe`)) ?? '',
  ]);
}

export function entriesInUse(store: Store): Set<Entry> {
  const mentions = processDescriptions().flatMap((text) => text.split(store).slice(1));
  return withNeeds(
    mentions.flatMap((rest) => /^(\/\w+){3}/.exec(rest)?.[0] ?? []).map((inside) => (store + inside) as Entry),
  );
}

/** The entries, and all that they need in turn. */
export function withNeeds(entries: Iterable<Entry>): Set<Entry> {
  const all = new Set(entries);
  for (const entry of all) for (const needed of needsOf(entry)) all.add(needed);
  return all;
}
