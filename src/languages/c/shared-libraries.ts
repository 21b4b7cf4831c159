// The user's own shared libraries, which an ejected program loads from its project.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { namesIn, realPathOf } from '../../util/files.js';
import { cannotEject } from '../own-files.js';

export function isShared(file: string): boolean {
  return /\.(so(\.\d+)*|dylib)$/.test(file);
}

/** The linker reads `libx.so`, and the loader asks for `libx.so.1`. */
export function withOtherNames(file: string): string[] {
  if (!isShared(file)) return [file];
  const folder = path.dirname(file);
  const others = namesIn(folder).filter(isShared);
  return others.map((name) => `${folder}/${name}`).filter((other) => realPathOf(other) === realPathOf(file));
}

/** A library that finds another by an absolute path would go on using the original. */
export function requireMovable(libraries: string[], isOwn: (file: string) => boolean): void {
  for (const library of libraries) {
    const { stdout } = spawnSync('readelf', ['--dynamic', '--wide', library], { encoding: 'utf8' });
    const named = [...(stdout ?? '').matchAll(/\((?:NEEDED|SONAME|RPATH|RUNPATH)\)[^[\n]*\[(.*)\]/g)];
    const fixed = named
      .flatMap(([, value = '']) => value.split(':'))
      .find((each) => path.isAbsolute(each) && isOwn(each));
    if (fixed)
      throw cannotEject(`${library} has the path ${fixed} built in`, 'link it with an rpath that starts at $ORIGIN');
  }
}
