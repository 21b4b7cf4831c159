// Writes a script whose list has changed, with its lock file. Nothing is written unless the new list resolves.
import type { Script } from '../../model/script.js';
import type { Goal } from '../../model/settings.js';
import { readScript } from '../../script/find.js';
import { decode } from '../../util/text.js';
import { hasLock, lockText, type Resolved, resolveDependencies, writeLock } from '../lock.js';
import { rewriteScript } from '../rewrite.js';
import { withEmbeddedLock } from './embedded-lock.js';
import type { List } from './list.js';

/** How to resolve the new list. */
export interface Resolving {
  locked: Goal;
  /** Without this, a script that has no lock is written as it is. */
  unlocked?: 'cached' | 'afresh';
}

export async function save(original: Script, { script, options, manifest }: List, how: Resolving): Promise<Resolved[]> {
  if (manifest.gorun?.['go.sum'] !== undefined) {
    const resolved = await resolveDependencies(script, options, how.locked);
    rewriteScript(original, withEmbeddedLock(resolved) ?? decode(script.bytes).text);
    return resolved;
  }
  const isLocked = await hasLock(original, options);
  let resolved: Resolved[] = [];
  if (isLocked) resolved = await resolveDependencies(script, options, how.locked);
  else if (how.unlocked === 'afresh')
    resolved = await resolveDependencies(script, { ...options, rebuild: 'code' }, 'resolve');
  else if (how.unlocked) resolved = await resolveDependencies(script, options, 'resolve');
  const lock = isLocked ? await lockText(resolved) : undefined;
  rewriteScript(original, decode(script.bytes).text);
  try {
    if (lock !== undefined) writeLock(original, lock);
  } catch (error) {
    // With the old lock, only the old script runs.
    rewriteScript(readScript(original.path), decode(original.bytes).text);
    throw error;
  }
  return resolved;
}
