// Writes an ejected project whole, or not at all.
import fs from 'node:fs';
import path from 'node:path';
import { writeFiles } from '../build/files.js';
import type { Project } from '../languages/recipe.js';
import { asFileError, PolyrunError } from '../model/errors.js';
import { foldersUpFrom, namesIn, removeTree, statOf, uniqueName } from '../util/files.js';
import { type Origin, requireDistinctNames, requireNoWayBack } from './project-checks.js';

export function requireEmpty(folder: string): void {
  const info = statOf(folder);
  if (info && (!info.isDirectory() || namesIn(folder).length > 0))
    throw new PolyrunError(`${folder} already exists`, { hint: 'name a new or empty folder' });
}

export async function writeProject(project: Project, folder: string, origin: Origin): Promise<void> {
  requireDistinctNames(project.files);
  requireEmpty(folder);
  const target = path.resolve(folder);
  const nearest = foldersUpFrom(target).find((each) => statOf(each)) as string;
  const draft = path.join(nearest, `.polyrun-${uniqueName()}.tmp`);
  try {
    await writeFiles(project.files, draft, {});
    for (const file of project.files)
      if ('copy' in file) fs.chmodSync(path.join(draft, file.path), (fs.statSync(file.copy).mode & 0o777) | 0o600);
    requireNoWayBack(project, draft, origin);
    moveInto(draft, target);
  } catch (error) {
    throw asFileError(error, 'eject into', `${folder}${culpritOf(error, draft)}`);
  } finally {
    if (statOf(draft)) removeTree(draft);
  }
}

/** A folder that is there stays, since it may be a mount or a shell's working folder. */
function moveInto(draft: string, target: string): void {
  if (statOf(target)) {
    for (const name of namesIn(draft)) fs.renameSync(path.join(draft, name), path.join(target, name));
    return;
  }
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.renameSync(draft, target);
}

function culpritOf(error: unknown, draft: string): string {
  const file = (error as NodeJS.ErrnoException).path;
  return file === undefined || file.startsWith(draft) ? '' : `: ${file}`;
}
