// Tells a script that is being edited from one that is built once, by a mark that each build leaves.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, removeTree } from '../util/files.js';
import { hashText } from './hash.js';
import { makeFolder, type Store } from './store.js';

const FOLDER = 'recent';
const RECENT_MS = 60 * 60 * 1000;

/** Says whether `name` had another build within the last hour. */
export function noteBuild(store: Store, name: string): boolean {
  const file = path.join(store, FOLDER, hashText(name));
  const last = attempt(() => fs.statSync(file).mtimeMs) ?? 0;
  attempt(() => {
    makeFolder(store, FOLDER);
    fs.writeFileSync(file, '');
  });
  return Math.abs(Date.now() - last) < RECENT_MS;
}

export function forgetBuilds(store: Store): void {
  attempt(() => removeTree(path.join(store, FOLDER)));
}
