// What a build script tells Cargo about its inputs and about libraries.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isUserFile, outsideCache } from '../../build/step-api.js';
import { namesIn, readText } from '../../util/files.js';
import { librarySearchOf, noteCandidate } from './libraries.js';
import type { Unit } from './units.js';

/** PATH is in no key, and polyrun's own variables are followed by other means. */
const IGNORED_VARIABLE = /^(PATH$|POLYRUN_MANIFEST_)/;

function valuesOf({ witness }: Unit, instruction: string): string[] {
  const lines = (readText(witness) ?? '').matchAll(new RegExp(`^cargo::?${instruction}=(.*)$`, 'gm'));
  return [...lines].map(([, value = '']) => value.trim());
}

/** The flags for rustc that it asked for. A relative folder is searched from its package. */
export function linkFlagsOf(unit: Unit): string[] {
  const { folder = '/', message } = unit;
  const folders = (message.linked_paths ?? []).map((value) => {
    const [, kind = '', name = ''] = /^([a-z]+=)?(.*)$/s.exec(value) ?? [];
    return `-L${kind}${path.resolve(folder, name)}`;
  });
  return [...folders, ...valuesOf(unit, 'rustc-link-arg(?:-bins)?').map((word) => `-Clink-arg=${word}`)];
}

export function noteBuildScript(unit: Unit, context: JobContext): void {
  const { patterns, variables, listings } = context.reported;
  const folder = unit.isOwn ? undefined : unit.folder;
  const names = valuesOf(unit, 'rerun-if-changed');
  const watched = valuesOf(unit, 'rerun-if-env-changed');
  for (const name of watched) if (!IGNORED_VARIABLE.test(name)) variables.add(name);
  for (const name of names) {
    const isUsers = path.isAbsolute(name) && outsideCache(name, context) === name && isUserFile(name, context);
    if (isUsers || (folder && !path.isAbsolute(name))) patterns.push({ folder: folder ?? '/', glob: name });
  }
  noteStaticLibraries(unit, context);
  if (names.length + watched.length > 0 || !folder) return;
  // One that names nothing depends on its whole package.
  listings.add(folder);
  const sources = namesIn(folder).filter((name) => !/^(\.|target$|Cargo\.lock$)/.test(name));
  patterns.push(...sources.map((glob) => ({ folder, glob })));
}

/** rustc copies these into the package's own library, which Cargo would keep. */
function noteStaticLibraries(unit: Unit, context: JobContext): void {
  const { folders } = librarySearchOf(linkFlagsOf(unit), '/', context);
  for (const library of unit.message.linked_libs ?? []) {
    const [, modifiers = '', name] = /^static(:[^=]*)?=([^:]+)/.exec(library) ?? [];
    if (name === undefined) continue;
    const file = modifiers.includes('+verbatim') ? name : `lib${name}.a`;
    for (const folder of folders) noteCandidate(path.join(folder, file), context);
  }
}
