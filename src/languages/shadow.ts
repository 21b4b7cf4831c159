// The files around a shadow, which stands in for a script where a tool cannot take the real one.
import path from 'node:path';
import type { ParsedScript } from '../model/parsed-script.js';
import type { PlanFile } from '../model/plan.js';
import { realNameOf } from '../model/script.js';
import { foldersUpFrom, namesIn } from '../util/files.js';

/** A folder above the script's with more names than this is not linked. */
const CROWDED = 1000;

/** The script's own name, with the first of `extensions` added unless it has one of them. */
export function nameWith({ script }: ParsedScript, extensions: string[]): string {
  const name = realNameOf(script);
  return extensions.includes(path.extname(name)) ? name : name + extensions[0];
}

/** The manifest's files, in `folder`. */
export function filesIn(folder: string, files: Record<string, string>): PlanFile[] {
  return Object.entries(files).map(([name, text]) => ({ path: path.join(folder, name), text }));
}

/** Links in `folder` to what `real` holds. One that is in the way of another file of the workspace is left out. */
export function linksTo(real: string, folder: string, names: string[]): PlanFile[] {
  return names.map((name) => ({ path: path.join(folder, name), link: path.join(real, name) }));
}

/** The same for `base` and the folders above it, each at its own path under `top`, so that `../x` works. */
export function linksUpFrom(base: string, top: string): PlanFile[] {
  return foldersUpFrom(base).flatMap((real) => {
    const names = namesIn(real);
    return real !== base && names.length > CROWDED ? [] : linksTo(real, path.join(top, real), names);
  });
}
