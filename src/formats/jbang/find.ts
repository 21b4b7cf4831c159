// Decides whether a Java script's comments are JBang's directives.
import type { Manifest } from '../../model/manifest.js';
import type { ManifestMatch } from '../markers.js';
import { directivesIn, isUnmistakable } from './directives.js';
import type { JBangHints } from './read.js';

/** With `isMeant` the script is JBang's even if it has no directive. */
export function findJBang(lines: string[], isMeant: boolean, hints: JBangHints): ManifestMatch<Manifest>[] {
  const directives = directivesIn(lines);
  const hasGrab =
    directives.some(({ isGrab }) => isGrab) && lines.some((line) => /^import groovy\.lang\.(Grab|\*)/.test(line));
  if (!isMeant && !hasGrab && !directives.some(isUnmistakable)) return [];
  const ownLines = directives.filter(({ isGrab }) => !isGrab).map(({ line }) => line);
  const position = { line: ownLines[0] ?? 1, column: 1 };
  const read = async (): Promise<Manifest> => (await import('./read.js')).readJBang(directives, hints);
  return [{ name: "JBang's directives", position, last: ownLines.at(-1) ?? 1, ownLines, read }];
}
