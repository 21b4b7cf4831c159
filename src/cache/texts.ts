// Scripts that have no file of their own get one here.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, writeAtomically } from '../util/files.js';
import { createEntry, entriesUnder, entryFile, noteUse } from './entry.js';
import { hashBytes } from './hash.js';
import { asCacheError, type Store } from './store.js';

/** Returns the real path of a file called `name` that holds `bytes`. */
export function saveText(store: Store, name: string, bytes: Buffer): string {
  try {
    const key = hashBytes(Buffer.concat([Buffer.from(`${name}\0`), bytes]));
    const entry = entriesUnder(store, 'texts', key)[0] ?? createEntry(store, 'texts', key, 'text');
    const file = path.join(entryFile.work(entry), name);
    if (!attempt(() => fs.readFileSync(file))?.equals(bytes)) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      writeAtomically(file, bytes);
    }
    const real = fs.realpathSync.native(file);
    noteUse(entry, real);
    return real;
  } catch (error) {
    throw asCacheError(error, store);
  }
}
