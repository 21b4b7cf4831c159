// Takes a package out of a script's list.
import { textsWithout } from '../../formats/edits/block.js';
import { PolyrunError } from '../../model/errors.js';
import { suggest } from '../../util/suggest.js';
import { isTable } from '../../util/table.js';
import { readSpec, withNewEntry } from './adding.js';
import { type Entry, edited, type List, textOf, withManifest, withText } from './list.js';

/** Every entry of that name; with a marker or a classifier, those that have it. */
export function entriesNamed(list: List, spec: string): Entry[] {
  const { id, name, variant } = readSpec(list, spec);
  const called = list.entries.filter((entry) => entry.id === id);
  const named = called.length > 0 ? called : list.entries.filter((entry) => entry.name === name);
  const found = variant === undefined ? named : named.filter((entry) => entry.variant === variant);
  if (found.length > 0) return found;
  const present = [...new Set(list.entries.map((entry) => entry.id))];
  throw new PolyrunError(`${list.script.invoked} does not depend on '${named.length > 0 ? spec : name}'`, {
    hint: present.length > 0 && named.length === 0 ? suggest(id, present, 'dependencies') : undefined,
  });
}

/** The manifest goes too if it is just what `add` writes for its last package, unless `keepsManifest`. */
export async function withoutPackage(original: List, spec: string, keepsManifest = false): Promise<List> {
  const entries = entriesNamed(original, spec);
  const bare = original.entries.length === 1 && !keepsManifest ? await beforeManifest(original) : undefined;
  if (bare) return bare;
  let list = original;
  // From the last, so that the others keep their numbers.
  for (const { key, value } of entries.toReversed()) list = await edited(list, { key, before: value });
  return withoutFeaturesOf(list, entries);
}

/** The script to which adding its only package would give this very text. */
async function beforeManifest(list: List): Promise<List | undefined> {
  const { manifest, entries } = list;
  const text = textOf(list);
  for (const candidate of manifest.written ? textsWithout(text, manifest.written) : []) {
    try {
      const bare = await withText(list, candidate);
      if (bare.recipe !== list.recipe) continue;
      if (textOf(await withNewEntry(await withManifest(bare), (entries[0] as Entry).text)) === text) return bare;
    } catch (error) {
      // Its language is not known without the manifest.
      if (!(error instanceof PolyrunError)) throw error;
    }
  }
  return undefined;
}

/** Cargo refuses a feature that names a crate which is gone. */
async function withoutFeaturesOf(original: List, removed: Entry[]): Promise<List> {
  const features = original.manifest.cargo?.features;
  if (!isTable(features)) return original;
  const crates = removed.map(({ key }) => key.at(-1));
  const namesCrate = (item: string): boolean =>
    !Object.hasOwn(features, item) && crates.includes(item.replace(/^dep:|\??\/.*/g, ''));
  let list = original;
  for (const [name, items] of Object.entries(features)) {
    for (const [index, item] of Array.isArray(items) ? [...items.entries()].reverse() : [])
      if (namesCrate(String(item))) list = await edited(list, { key: ['features', name, index], before: item });
  }
  return list;
}
