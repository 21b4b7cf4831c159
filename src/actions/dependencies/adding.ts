// Puts a package into a script's list, or merges it with what is there.
import { dependenciesOf } from '../../languages/dependencies.js';
import type { Spelled } from '../../languages/spelling.js';
import { usageError } from '../../model/errors.js';
import { quote } from '../../util/shell.js';
import { type Entry, edited, type List, withEntry, withManifest } from './list.js';

/** Throws for what is not a package of the script's ecosystem. */
export function readSpec({ manifest, ecosystem, spelling }: List, spec: string): Spelled {
  dependenciesOf({ manifest, settings: { deps: [spec] } })
    .slice(-1)
    .map(ecosystem.nameOf);
  return spelling.read(spec, manifest);
}

/** Crates for tests and build scripts are not the program's. */
function isForProgram({ key }: Entry): boolean {
  return !/^(dev|build)[-_]/.test(String(key.at(-2)));
}

/** The entries that adding `spec` is about. */
export function entriesFor(list: List, spec: string): Entry[] {
  const { id, variant, version } = readSpec(list, spec);
  const named = list.entries.filter((entry) => entry.id === id && isForProgram(entry));
  const alike = named.filter((entry) => entry.variant === variant);
  if (variant !== undefined) return alike;
  if (!list.spelling.hasOwnVersions || version === undefined) return named;
  if (alike.length > 0) return alike;
  if (new Set(named.map((entry) => entry.version)).size <= 1) return named;
  const example = spec + (named[0] as Entry).text.replace(/^.*?(?=\s*;[^;]*$)/, '');
  throw usageError(
    `${list.script.invoked} asks for ${named.length} versions of '${id}', under different markers`,
    `give the marker of the one to change, as in ${quote(example)}`,
  );
}

export async function withPackage(original: List, spec: string): Promise<List> {
  const entries = entriesFor(original, spec);
  if (entries.length === 0) return withNewEntry(await withManifest(original), spec);
  let list = original;
  for (const entry of entries) list = await withEntry(list, entry, list.spelling.merge(entry.text, spec));
  return list;
}

export function withNewEntry(list: List, spec: string): Promise<List> {
  const { manifest, spelling, entries } = list;
  const { id, name: crate, version, isFromRegistry } = readSpec(list, spec);
  if (!spelling.table) return edited(list, { key: ['deps', placeFor(list, id)], after: spec });
  // As under `cargo add`, a crate that only the tests had keeps their version.
  const { name } = spelling.table.pairOf(spec);
  const isSame = (entry: Entry): boolean => entry.id === id && entry.name === crate && entry.isFromRegistry;
  const known = version === undefined && isFromRegistry ? entries.find(isSame) : undefined;
  const text = spelling.merge(spelling.table.textOf(name, known?.asked ?? '*'), spec);
  if (manifest.cargo) return edited(list, { key: ['dependencies', name], after: spelling.table.pairOf(text).value });
  return edited(list, { key: ['deps', entries.length], after: text });
}

/** uv keeps a sorted list sorted. */
function placeFor({ manifest, entries }: List, id: string): number {
  const ids = entries.map((entry) => entry.id);
  const isSorted = ids.every((each, index) => each >= (ids[index - 1] ?? ''));
  return manifest.format === 'pep-723' && isSorted ? ids.filter((each) => each <= id).length : ids.length;
}

/** `--features` as `cargo add` takes it: with several crates, each is written `crate/feature`. */
export function withFeatures(list: List, specs: string[], words: readonly string[]): string[] {
  const features = [...new Set(words.flatMap((word) => word.split(/[\s,]+/)).filter(Boolean))];
  if (features.length === 0) return specs;
  const { withFeatures: spell } = list.spelling;
  if (!spell) throw usageError(`--features does not apply to a ${list.recipe.name} script`, 'it is for rust');
  const ids = specs.map((spec) => readSpec(list, spec).id);
  const owned = features.map((feature) => {
    const [, crate, name = ''] = /^(?:([^/]+)\/)?(.*)$/.exec(feature) ?? [];
    const id = crate === undefined ? (ids.length === 1 ? ids[0] : undefined) : readSpec(list, crate).id;
    if (id !== undefined && ids.includes(id)) return { id, name };
    throw usageError(`the feature '${feature}' names none of these crates`, `write it as '${ids[0]}/${name}'`);
  });
  return specs.map((spec, index) => {
    const own = owned.flatMap(({ id, name }) => (id === ids[index] ? [name] : []));
    return own.length === 0 ? spec : spell(spec, own);
  });
}
