// Remembers the sets of dependencies whose last build needed no observing, so that the next can start without it.
import path from 'node:path';
import { readChecked, writeChecked } from '../../build/step-api.js';

const FILE = 'polyrun-plain-sets';
const KEPT = 200;

function setsIn(target: string): string[] {
  return readChecked<string[]>(path.join(target, FILE)) ?? [];
}

/** `set` is the path of the set's lock file. */
export function wasPlain(target: string, set: string): boolean {
  return setsIn(target).includes(set);
}

export function rememberPlain(target: string, set: string, isPlain: boolean): void {
  const sets = setsIn(target);
  if (sets.includes(set) === isPlain) return;
  const updated = isPlain ? [set, ...sets.slice(0, KEPT)] : sets.filter((each) => each !== set);
  writeChecked(path.join(target, FILE), updated);
}
