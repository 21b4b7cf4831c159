// What `add` and `remove` do. Nothing is written unless the new list resolves.
import { lockPathOf } from '../languages/lock-file.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { findFile } from '../script/find.js';
import { statOf } from '../util/files.js';
import { entriesFor, readSpec, withFeatures, withPackage } from './dependencies/adding.js';
import { type Entry, type List, listOf, textOf } from './dependencies/list.js';
import { newestFor, withVersion } from './dependencies/newest.js';
import { entriesNamed, withoutPackage } from './dependencies/removing.js';
import { save } from './dependencies/save.js';

/** One package's entries. */
export interface Change {
  before: string[];
  after: string[];
}

function textsOf(entries: Entry[]): string[] {
  return entries.map(({ text }) => text);
}

/** `features` are those of the crates that are added, not the script's own. */
export async function addDependencies(word: string, words: string[], given: Options): Promise<Change[]> {
  const { features = [], ...options } = given;
  const original = await listOf(findFile(word).script, options);
  const specs = withFeatures(original, words, features);
  const written = await withPackages(original, specs);
  await save(original.script, written, { locked: 'lock', unlocked: 'cached' });
  return specs.map((spec) => ({
    before: textsOf(entriesFor(original, spec)),
    after: textsOf(entriesFor(written, spec)),
  }));
}

async function withPackages(original: List, specs: string[]): Promise<List> {
  let list = original;
  for (const spec of specs) list = await withPackage(list, spec);
  return withVersions(list, unversioned(original, list, specs));
}

/** For an editor, which has the text and saves it. */
export async function textWithDependency(script: Script, spec: string, options: Options): Promise<string> {
  return textOf(await withPackages(await listOf(script, options), [spec]));
}

/** The entries that are new and were given no version, or were given `latest`. */
function unversioned(original: List, list: List, specs: string[]): Entry[] {
  const entries = specs.flatMap((spec) => {
    const { version } = readSpec(list, spec);
    const isWanted = version === undefined ? entriesFor(original, spec).length === 0 : version === 'latest';
    return isWanted ? entriesFor(list, spec) : [];
  });
  return [...new Set(entries)].filter((entry) => entry.isFromRegistry && entry.asked === undefined);
}

async function withVersions(original: List, entries: Entry[]): Promise<List> {
  let list = original;
  for (const [index, version] of (await newestFor(original, entries)).entries())
    if (version !== undefined) list = await withVersion(list, entries[index] as Entry, version);
  return list;
}

export async function removeDependencies(word: string, specs: string[], options: Options): Promise<Change[]> {
  const original = findFile(word).script;
  // A lock file belongs to a manifest.
  const keepsManifest = statOf(lockPathOf(original)) !== undefined;
  let list = await listOf(original, options);
  const changes: Change[] = [];
  for (const spec of new Set(specs)) {
    changes.push({ before: textsOf(entriesNamed(list, spec)), after: [] });
    list = await withoutPackage(list, spec, keepsManifest);
  }
  await save(original, list, { locked: 'lock' });
  return changes;
}
