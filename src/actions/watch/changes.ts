// Waits for a change. Only content decides: an event just says when to look, and no event is relied on.
import { setTimeout as pause } from 'node:timers/promises';
import type { Store } from '../../cache/store.js';
import { FolderEvents } from './folder-events.js';
import { hashIn, type Snapshot, snapshotOf, type Watched } from './snapshot.js';

/** An editor's save is several steps, between which the file may be missing or half written. */
const QUIET_MS = 60;
/** No event tells of a write over a network or through a hard link, or of a link or folder further up that moves. */
const POLL_MS = 500;
/** With many files, the rest between two polls is this many times as long as a look. */
const REST_FACTOR = 20;

/** Waits for the first file whose content is no longer that of `before`. */
export async function nextChange(store: Store, watched: Watched, before: Snapshot): Promise<string> {
  const events = new FolderEvents();
  let latest = before;
  let hasSettled = false;
  try {
    for (;;) {
      const { folders } = latest;
      // Listening starts before the look, so nothing falls between the two.
      events.listenTo(folders);
      const start = performance.now();
      latest = await snapshotOf(store, watched, latest);
      const restMs = Math.max(POLL_MS, (performance.now() - start) * REST_FACTOR);
      const changed = firstChange(before, latest);
      if (changed && hasSettled) return changed;
      const hasNewFolder = [...latest.folders].some((folder) => !folders.has(folder));
      hasSettled = changed !== undefined || hasNewFolder || (await events.next(restMs));
      if (hasSettled) await pause(QUIET_MS);
    }
  } finally {
    events.close();
  }
}

function firstChange(before: Snapshot, now: Snapshot): string | undefined {
  return [...before.files.keys(), ...now.files.keys()].find((file) => hashIn(before, file) !== hashIn(now, file));
}
