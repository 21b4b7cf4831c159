// The pruning that follows a build.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, namesIn } from '../util/files.js';
import type { Entry } from './entry.js';
import type { Store } from './store.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** At most daily. The stamp is written first, so that parallel builds do not all sweep. */
export async function pruneIfDue(store: Store, spare: Entry[]): Promise<void> {
  const stamp = path.join(store, 'swept');
  const last = attempt(() => fs.statSync(stamp).mtimeMs);
  if (last !== undefined && Math.abs(Date.now() - last) < DAY_MS) return;
  try {
    fs.writeFileSync(stamp, '');
    if (last === undefined && namesIn(path.join(store, 'builds')).length <= 1) return;
    const { prune, DEFAULT_BOUNDS } = await import('./prune.js');
    await prune(store, DEFAULT_BOUNDS, spare);
  } catch (error) {
    // Tidying must never fail the run that it follows.
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
  }
}
