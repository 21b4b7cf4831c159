// Keeps the files of a workspace up to date.
import fs from 'node:fs';
import path from 'node:path';
import { writeFiles } from '../../build/files.js';
import { readChecked, writeChecked } from '../../cache/entry.js';
import type { PlanFile } from '../../model/plan.js';
import { foldersUpFrom, removeTree, statOf } from '../../util/files.js';

/** The first file of a path counts. A link gives way to what lies below it, which would be written into the user's folder. */
function withoutClashes(files: PlanFile[]): PlanFile[] {
  const folders = new Set(files.flatMap((file) => foldersUpFrom(path.dirname(file.path))));
  const unique = new Map(files.toReversed().map((file) => [file.path, file]));
  // Some file systems take other spellings of a name for the same name.
  const folded = (name: string): string => name.normalize().toLowerCase();
  const alike = new Set([...folders].map(folded));
  return [...unique.values()].filter(
    (file) => !('link' in file ? alike.has(folded(file.path)) : folders.has(file.path)),
  );
}

/** Only what differs from last time is written, and what tools keep in the folder stays. Returns the paths that were written. */
export async function replaceFiles(wanted: PlanFile[], folder: string): Promise<string[]> {
  const files = withoutClashes(wanted);
  const list = path.join(folder, '.written');
  const before = new Map(readChecked<[string, string][]>(list));
  const now = new Map(files.map((file) => [file.path, JSON.stringify(file)]));
  const isKept = (name: string): boolean =>
    before.get(name) === now.get(name) && statOf(path.join(folder, name)) !== undefined;
  const changed = files.filter((file) => !isKept(file.path));
  // Without the list, a link might be left through which a file would be written into the user's folder.
  if (before.size === 0) for (const name of fs.readdirSync(folder)) removeTree(path.join(folder, name));
  fs.rmSync(list, { force: true });
  for (const name of before.keys()) if (!isKept(name)) removeTree(path.join(folder, name));
  for (const file of changed) removeTree(path.join(folder, file.path));
  await writeFiles(changed, folder, {});
  writeChecked(list, [...now]);
  return changed.map((file) => path.join(folder, file.path));
}
