import path from 'node:path';
import { loadHasher } from './hash.js';
import { requirePrivate, type Store, storePath } from './store.js';

/** Writes nothing: the store may not exist yet. */
export async function openStore(): Promise<Store> {
  const store = storePath();
  requirePrivate(path.dirname(store));
  requirePrivate(store);
  await loadHasher();
  return store;
}
