// Turns files, folders and globs into the files that they name now.
import type { Condition } from '../model/conditions.js';
import { enforceLimit } from '../model/limits.js';
import { beside, isInside, namesIn, realPathOf, statOf } from '../util/files.js';
import { watchFolder } from './file-state.js';

/** A file, folder or glob, and the folder that it is relative to. */
export interface Pattern {
  folder: string;
  glob: string;
}

export interface Listing {
  files: string[];
  /** Where a file could be added; some may not exist. */
  folders: string[];
  /** While these hold, no file has been added or removed. */
  conditions: Condition[];
}

/** `skip` is a folder never to enter: the cache may lie inside an input. */
export async function listFiles(patterns: Pattern[], skip: string): Promise<Listing> {
  const files = new Set<string>();
  const folders: string[] = [];
  const conditions: Condition[] = [];
  const realSkip = realPathOf(skip) ?? skip;

  const walk = (path: string, depth: number, wanted: (file: string) => boolean, above: string[] = []): void => {
    const info = statOf(path);
    if (info && !info.isDirectory()) {
      if (wanted(path)) files.add(path);
      enforceLimit('inputs', files.size, { key: ['inputs'] });
      return;
    }
    const real = realPathOf(path) ?? path;
    if ((info && depth === 0) || above.includes(real) || isInside(real, realSkip)) return;
    folders.push(path);
    conditions.push(watchFolder(path));
    for (const name of namesIn(path)) walk(beside(path, name), depth - 1, wanted, [...above, real]);
  };

  for (const { folder, glob } of patterns) {
    const literal = beside(folder, glob);
    if (!/[*?[{]/.test(glob) || statOf(literal)) {
      walk(literal.replace(/(.)\/+$/, '$1'), Infinity, () => true);
      continue;
    }
    const { default: picomatch } = await import('picomatch');
    const { base, glob: rest } = picomatch.scan(glob, { unescape: true, nonegate: true });
    const root = base ? beside(folder, base) : folder;
    const matches = picomatch(rest || '*', { dot: true, nonegate: true });
    const depth = rest.includes('**') ? Infinity : rest.split('/').length;
    walk(root, depth, (file) => matches(file.slice(beside(root, '').length)));
  }
  return { files: [...files].sort(), folders, conditions };
}
