// rustc is given a saved copy in the mirror. These names make `file!()`, panics and debuggers show the real files.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { Place } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { realPathOf } from '../../util/files.js';
import { ownName } from '../source.js';
import { stemOf } from './dialects.js';
import type { Package } from './package.js';

const STAND_IN = '.polyrun-main.rs';

export interface SourceNames {
  /** Of the copy in the build folder. */
  saved: string;
  /** Of the copy in the mirror. */
  compiled: string;
  /** What `file!()` gives in the script. Its modules are shown beside it. */
  shown: string;
}

export function sourceNamesOf(parsed: ParsedScript, crate: Package): SourceNames {
  const saved = ownName(parsed, '.rs');
  const shown = shownByRunner(parsed, crate) ?? saved;
  const isRenamed = parsed.savedAs !== undefined && parsed.savedAs !== realNameOf(parsed.script);
  return { saved, shown, compiled: isRenamed || !canMapTo(shown) ? saved : STAND_IN };
}

function shownByRunner(parsed: ParsedScript, { dialect, isWrapped }: Package): string | undefined {
  const { script } = parsed;
  if (dialect.name === 'polyrun' || script.section || script.snippet !== undefined) return undefined;
  if (dialect.name === 'cargo') return path.basename(script.invoked);
  // Only rust-script compiles the file where it is, and only if it adds nothing.
  const isInPlace = dialect.name === 'rust-script' && !isWrapped && script.frame === undefined;
  return isInPlace ? path.resolve(script.invoked) : `${stemOf(parsed, dialect)}.rs`;
}

/** rustc splits a mapping at its last `=`. */
function canMapTo(name: string): boolean {
  return !name.includes('=');
}

/** `given` is the source's path on rustc's command line. Of the mappings that fit a path, the last one counts. */
export function remapFlags({ shown }: SourceNames, given: string, { places, plan, work }: JobContext): string[] {
  const mirror = places[Place.mirror] as string;
  const root = mirror.slice(0, mirror.length - plan.base.length);
  const mappings: [from: string, to: string][] = [
    // A debugger starts from rustc's working folder, which is one of these.
    [root, '/'],
    [realPathOf(root) ?? root, '/'],
    [path.join(realPathOf(work) ?? work, '.package'), plan.base],
  ];
  if (path.isAbsolute(given)) mappings.push([mirror, path.isAbsolute(shown) ? path.dirname(shown) : '']);
  mappings.push([given, shown]);
  return mappings.filter(([, to]) => canMapTo(to)).map(([from, to]) => `--remap-path-prefix=${from}=${to}`);
}
