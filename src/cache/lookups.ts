// Inputs that count without their content: a path that was looked for, and the names in a folder.
import path from 'node:path';
import type { Condition } from '../model/conditions.js';
import { beside, namesIn, statOf } from '../util/files.js';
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

export function hashNames(folder: string): string {
  return hashText(namesIn(folder).sort().join('/'));
}

export function compareNames(folder: string, then: string): Condition | 'changed' | 'removed' {
  const unchanged = watchFolder(folder);
  if (unchanged.kind === 'absent') return 'removed';
  return hashNames(folder) === then ? unchanged : 'changed';
}

/** All that a seal has, with the script's folder filled in. */
export function lookupsOf(
  { lookups = {}, lookupsBeside = {} }: { lookups?: Record<string, Kind>; lookupsBeside?: Record<string, Kind> },
  base: string,
): [string, Kind][] {
  const besideScript = Object.entries(lookupsBeside).map(([name, kind]): [string, Kind] => [beside(base, name), kind]);
  return [...besideScript, ...Object.entries(lookups)];
}
