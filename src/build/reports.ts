// Turns what a tool says that it read into the job's inputs.
import fs from 'node:fs';
import path from 'node:path';
import type { Kind } from '../cache/lookups.js';
import { PolyrunError } from '../model/errors.js';
import { parseDepfile } from '../util/depfile.js';
import { beside, readText } from '../util/files.js';
import type { JobContext } from './context.js';
import { outsideCache } from './user-files.js';

/** Notes a file that the build read, unless it is one of the cache's own. */
export function noteInput(file: string, context: JobContext): void {
  const outside = outsideCache(file, context);
  if (outside !== undefined) context.reported.files.add(outside);
}

/** Notes a path that the build looked for. It counts by whether anything is there, and by its kind. */
export function noteLookup(file: string, context: JobContext, found?: Kind): void {
  const outside = outsideCache(file, context);
  const { lookups } = context.reported;
  if (outside !== undefined) lookups.set(outside, lookups.get(outside) ?? found);
}

/** The same for a name that is looked for in the script's folder. A copy shares the build if it finds the same in its own. */
export function noteLookupBeside(name: string, { reported }: JobContext, found?: Kind): void {
  reported.lookupsBeside.set(name, reported.lookupsBeside.get(name) ?? found);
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
