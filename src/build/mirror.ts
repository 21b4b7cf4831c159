// For compilers that find neighbours only beside the source file: a tree of links in which the saved
// source stands where the script does. The folders above are mirrored too, so that `../x` works.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { attempt, namesIn } from '../util/files.js';
import type { JobContext } from './context.js';

/** A folder above the script's with more names than this is linked only if the script says `..`. */
const CROWDED = 1000;

export function makeMirror({ entry, work, plan, script }: JobContext): void {
  const root = entryFile.mirror(entry);
  const link = (from: string, names: string[], into: string): void => {
    // A name that is taken is the way down, or one of the job's own files.
    for (const name of names) attempt(() => fs.symlinkSync(path.join(from, name), path.join(root, into, name)));
  };
  fs.mkdirSync(path.join(root, plan.base), { recursive: true });
  link(work, namesIn(work), plan.base);
  for (let folder = plan.base; ; folder = path.dirname(folder)) {
    const names = namesIn(folder);
    if (folder === plan.base || names.length <= CROWDED || script.text.includes('../')) link(folder, names, folder);
    if (folder === '/') return;
  }
}
