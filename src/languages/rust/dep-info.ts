// What rustc says that it read, and the paths that it must have looked at as well.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteLookup, noteLookupBeside, readDepfile } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { parseDepfile } from '../../util/depfile.js';
import { beside, readText } from '../../util/files.js';

/** The crate's root comes first. */
export function sourcesIn(file: string, cwd: string): string[] {
  return (parseDepfile(readText(file) ?? '')?.files ?? []).map((name) => beside(cwd, name));
}

export function readDepInfo(file: string, cwd: string, context: JobContext): void {
  readDepfile(file, cwd, context);
  for (const source of sourcesIn(file, cwd).slice(1)) {
    const rival = rivalOf(source);
    if (rival === undefined) continue;
    const name = nameInMirror(rival, context);
    if (name === undefined) noteLookup(rival, context);
    else noteLookupBeside(name, context);
  }
}

/** `mod x;` is an error once both `x.rs` and `x/mod.rs` exist. */
function rivalOf(source: string): string | undefined {
  if (path.basename(source) === 'mod.rs') return `${path.dirname(source)}.rs`;
  return source.endsWith('.rs') ? `${source.slice(0, -'.rs'.length)}/mod.rs` : undefined;
}

/** The name, from the script's folder, of a path that was reached through that folder's mirror. */
export function nameInMirror(file: string, { places }: JobContext): string | undefined {
  const start = `${places[Place.mirror]}/`;
  return file.startsWith(start) ? file.slice(start.length) : undefined;
}
