// Follows paths to the user's files that an ejected project needs, as the system would: link by link.
import fs from 'node:fs';
import path from 'node:path';
import { PolyrunError } from '../model/errors.js';
import { attempt, namesIn, realPathOf, statOf } from '../util/files.js';

/** All are absolute, with no link and no `..` before their last part. */
export interface OwnFiles {
  files: Set<string>;
  /** Each link on the way to a file, and the path that it leads to. */
  links: Map<string, string>;
  /** Folders that have to exist, because a path goes through them and back up. */
  folders: Set<string>;
}

/** What version control and tools leave in a package. */
const LEFTOVER = /^(\.git|\.hg|\.svn|\.npmrc|\.env|__pycache__|node_modules)$|\.egg-info$/;
/** These mark a virtual environment, and a cache such as Cargo's `target`. */
const MARKERS: string[] = ['pyvenv.cfg', 'CACHEDIR.TAG'];

export function cannotEject(obstacle: string, hint: string): PolyrunError {
  return new PolyrunError(`cannot eject: ${obstacle}`, { hint });
}

export function followPaths(paths: string[], isOwn: (file: string) => boolean): OwnFiles {
  const found: OwnFiles = { files: new Set(), links: new Map(), folders: new Set() };
  const follow = (file: string): string => {
    let reached = '/';
    for (const part of file.split('/')) {
      if (part === '..' && isOwn(reached)) found.folders.add(reached);
      reached = path.join(reached, part);
      const link = reached;
      const text = fs.lstatSync(link).isSymbolicLink() ? fs.readlinkSync(link) : undefined;
      if (text === undefined) continue;
      reached = follow(path.isAbsolute(text) ? text : `${path.dirname(link)}/${text}`);
      if (isOwn(link)) found.links.set(link, reached);
    }
    return reached;
  };
  // A path that leads somewhere has no loop of links.
  for (const file of paths.filter((each) => statOf(each))) {
    const real = follow(file);
    if (isOwn(real)) (statOf(real)?.isFile() ? found.files : found.folders).add(real);
  }
  return found;
}

/** The files of a package, without leftovers. */
export function filesUnder(root: string): string[] {
  if (!statOf(root)?.isDirectory()) return [root];
  const seen = new Set([realPathOf(root)]);
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    if (attempt(() => fs.readdirSync(folder)) === undefined)
      throw cannotEject(`${folder} cannot be read`, 'make it readable, or move it out of its package');
    for (const name of namesIn(folder).filter((each) => !LEFTOVER.test(each))) {
      const file = path.join(folder, name);
      const info = statOf(file);
      if (info?.isFile()) files.push(file);
      if (!info?.isDirectory() || MARKERS.some((marker) => statOf(path.join(file, marker)))) continue;
      // A second way to a folder needs only its link.
      (seen.has(realPathOf(file)) ? files : folders).push(file);
      seen.add(realPathOf(file));
    }
  }
  return files;
}
