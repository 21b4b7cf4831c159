import path from 'node:path';
import { loadHasher } from './hash.js';
import { requirePrivate, type Store, storePath } from './store.js';

/** The store may not exist yet. */
export async function openStore(): Promise<Store> {
  const store = storePath();
  const root = path.dirname(store);
  requirePrivate(root);
  requirePrivate(store);
  await loadHasher();
  const alias = /[:,]/.test(root) ? (await import('./alias.js')).aliasOf(root) : undefined;
  return alias === undefined ? store : (path.join(alias, path.basename(store)) as Store);
}
