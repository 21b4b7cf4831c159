// Turns what a tool says that it read into the job's inputs.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { PolyrunError } from '../model/errors.js';
import { parseDepfile } from '../util/depfile.js';
import { beside, isInside, readText, realPathOf } from '../util/files.js';
import type { JobContext } from './context.js';

/** Notes a file that the build read, unless it is one of the cache's own. */
export function noteInput(file: string, { entry, store, reported }: JobContext): void {
  const real = realPathOf(file);
  if (real && isInside(real, realPathOf(store) ?? store)) return;
  const mirror = entryFile.mirror(entry);
  reported.files.add(isInside(file, mirror) ? file.slice(mirror.length) : file);
}

/** Notes a path that the build looked for, whether or not it found anything there. */
export function noteLookup(file: string, { store, reported }: JobContext): void {
  if (!isInside(file, store)) reported.lookups.add(file);
}

export function readDepfile(file: string, cwd: string, context: JobContext): void {
  const depfile = parseDepfile(readText(file) ?? '');
  // Unknown inputs could mean old code later, so this is no quiet "none".
  if (!depfile)
    throw new PolyrunError(`${context.label} failed: the compiler did not list what it read in ${path.basename(file)}`);
  for (const name of depfile.files) {
    // Some compilers leave `$$` and `\#` as they are, so a name that does not exist may be one of those.
    const spellings = [name, name.replaceAll('$', '$$$$')].map((spelling) => beside(cwd, spelling));
    noteInput(spellings.find((spelling) => fs.existsSync(spelling)) ?? (spellings[0] as string), context);
  }
  for (const name of depfile.variables) context.reported.variables.add(name);
}
