// Where the cache is, and what it holds.
import type { Bucket } from '../../cache/entry.js';
import { entryFile } from '../../cache/entry.js';
import { takeInventory } from '../../cache/inventory.js';
import { openStore } from '../../cache/open.js';
import { cacheRoot } from '../../cache/store.js';

const KINDS: Record<Bucket, string> = {
  builds: 'build',
  stages: 'stage',
  lasting: 'lasting',
  texts: 'text',
  accelerators: 'accelerator',
};

export interface ListedEntry {
  kind: string;
  scripts: string[];
  language: string | null;
  dir: string;
  size: number;
  last_used: string;
}

export function cacheFolder(): string {
  return cacheRoot();
}

/** Most recently used first. */
export async function listCache(): Promise<ListedEntry[]> {
  return takeInventory(await openStore()).map(({ bucket, scripts, seal, entry, bytes, lastUse }) => ({
    kind: KINDS[bucket],
    scripts,
    language: seal?.language ?? null,
    dir: entryFile.work(entry),
    size: bytes,
    last_used: new Date(lastUse).toISOString(),
  }));
}
