// The links that a path passes through.
import path from 'node:path';
import { linkTarget } from '../../cache/lookups.js';
import { foldersUpFrom, realPathOf } from '../../util/files.js';

/** Also those that the links' own targets pass through. Each is named in its real folder. */
export function linksAlong(files: string[]): string[] {
  const links: string[] = [];
  // A set's iteration reaches what is added during it, and ends on a loop of links.
  const parts = new Set(files.flatMap((file) => foldersUpFrom(path.resolve(file))));
  for (const part of parts) {
    const target = linkTarget(part);
    if (target === null) continue;
    const folder = realPathOf(path.dirname(part)) ?? path.dirname(part);
    links.push(path.join(folder, path.basename(part)));
    for (const next of foldersUpFrom(path.resolve(folder, target))) parts.add(next);
  }
  return links;
}
