// Inputs that count without their content: a path that was looked for, the names in a folder, and a link's target.
import fs from 'node:fs';
import path from 'node:path';
import type { Condition } from '../model/conditions.js';
import { attempt, beside, namesIn, statOf } from '../util/files.js';
import { watchFolder } from './file-state.js';
import { hashText } from './hash.js';

export type Kind = 'file' | 'folder' | 'absent';

export function kindAt(file: string): Kind {
  const info = statOf(file);
  if (!info) return 'absent';
  return info.isDirectory() ? 'folder' : 'file';
}

/** The condition under which a path stays of its kind, or how it differs. */
export function compareKind(file: string, then: Kind): Condition | 'changed' | 'removed' | 'added' {
  const now = kindAt(file);
  if (now !== then) return now === 'absent' ? 'removed' : then === 'absent' ? 'added' : 'changed';
  if (now !== 'absent') return { kind: 'present', path: file, isFolder: now === 'folder' };
  // One missing folder stands for all that was looked for in it, which spares the launcher the others.
  let missing = file;
  while (missing !== path.dirname(missing) && kindAt(path.dirname(missing)) === 'absent')
    missing = path.dirname(missing);
  return { kind: 'absent', path: missing };
}

/** More missing names than this in one folder cost the launcher too much to try one by one. */
const MANY_MISSING = 24;

/** Lets a folder's stamp stand for its many missing names. A change there then asks Node, which builds only if it must. */
export function withFoldersForMissing(conditions: Condition[]): Condition[] {
  const byFolder = new Map<string, Map<Condition, string>>();
  for (const condition of conditions) {
    if (condition.kind !== 'absent') continue;
    const folder = path.dirname(condition.path);
    byFolder.set(folder, (byFolder.get(folder) ?? new Map()).set(condition, condition.path));
  }
  // The target of a broken link can appear with no change to the folder.
  const hasEntry = (file: string): boolean => Boolean(attempt(() => fs.lstatSync(file, { throwIfNoEntry: false })));
  let kept = conditions;
  for (const [folder, missing] of byFolder) {
    if (missing.size <= MANY_MISSING) continue;
    const unchanged = watchFolder(folder);
    if (unchanged.kind !== 'stamp' || [...missing.values()].some(hasEntry)) continue;
    kept = [...kept.filter((condition) => !missing.has(condition)), unchanged];
  }
  return kept;
}

export function hashNames(folder: string): string {
  return hashText(namesIn(folder).sort().join('/'));
}

export function compareNames(folder: string, then: string): Condition | 'changed' | 'removed' {
  const unchanged = watchFolder(folder);
  if (unchanged.kind === 'absent') return 'removed';
  return hashNames(folder) === then ? unchanged : 'changed';
}

/** Null for anything but a link. */
export function linkTarget(file: string): string | null {
  const isLink = attempt(() => fs.lstatSync(file, { throwIfNoEntry: false }))?.isSymbolicLink();
  return isLink ? (attempt(() => fs.readlinkSync(file)) ?? null) : null;
}

/** A link cannot be edited, only replaced, and that changes its folder. */
export function compareLink(file: string, then: string | null): Condition | 'changed' {
  const unchanged = watchFolder(path.dirname(file));
  return linkTarget(file) === then ? unchanged : 'changed';
}

/** All that a seal has, with the script's folder filled in. */
export function lookupsOf(
  { lookups = {}, lookupsBeside = {} }: { lookups?: Record<string, Kind>; lookupsBeside?: Record<string, Kind> },
  base: string,
): [string, Kind][] {
  const besideScript = Object.entries(lookupsBeside).map(([name, kind]): [string, Kind] => [beside(base, name), kind]);
  return [...besideScript, ...Object.entries(lookups)];
}
