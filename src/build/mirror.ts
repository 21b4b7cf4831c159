// For compilers that find neighbours only beside the source file: a tree of links in which the saved
// source stands where the script does. The folders above are mirrored too, so that `../x` works.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { PolyrunError } from '../model/errors.js';
import type { MirrorStep } from '../model/plan.js';
import { attempt, foldersUpFrom, namesIn } from '../util/files.js';
import type { JobContext } from './context.js';

/** A folder with more names than this is linked only once a build has failed without it. */
const CROWDED = 1000;

export function makeMirror(context: JobContext, { standIn }: MirrorStep): void {
  const { entry, work, plan, job } = context;
  const here = path.join(entryFile.mirror(entry), plan.base);
  fs.mkdirSync(here, { recursive: true });
  for (const name of namesIn(work)) {
    const givesWay = standIn !== undefined && name === job.source;
    if (givesWay) link(path.join(work, name), path.join(here, standIn));
    if (!givesWay || !fs.existsSync(path.join(plan.base, name))) link(path.join(work, name), path.join(here, name));
  }
  linkFolders(context, false);
}

/**
 * A missing module or included file always fails a build, so success without the crowded folders can be trusted.
 * That is not so with `searches`: a search that misses a file goes on to the next folder.
 */
export async function withWholeMirrorOnFailure(
  context: JobContext,
  compile: () => Promise<void>,
  searches = false,
): Promise<void> {
  if (searches) {
    linkFolders(context, true);
    return compile();
  }
  try {
    await compile();
  } catch (error) {
    if (!(error instanceof PolyrunError) || !linkFolders(context, true)) throw error;
    await compile();
  }
}

/** Links the crowded folders, or the others. Returns whether there were any. */
function linkFolders({ entry, plan }: JobContext, areCrowded: boolean): boolean {
  const folders = foldersUpFrom(plan.base).map((folder) => ({ folder, names: namesIn(folder) }));
  const chosen = folders.filter(({ names }) => names.length > CROWDED === areCrowded);
  for (const { folder, names } of chosen)
    for (const name of names) link(path.join(folder, name), path.join(entryFile.mirror(entry), folder, name));
  return chosen.length > 0;
}

/** A name that is taken is the way down, or one of the job's own files. */
function link(target: string, file: string): void {
  attempt(() => fs.symlinkSync(target, file));
}
