// A script's dependencies as its manifest writes them, whichever format that has.
import { isDeepStrictEqual } from 'node:util';
import { withBlock } from '../../formats/edits/block.js';
import { type Edit, editManifest } from '../../formats/edits/manifest.js';
import { updateToml } from '../../formats/edits/toml.js';
import { dependenciesOf, type Ecosystem } from '../../languages/dependencies.js';
import type { Recipe } from '../../languages/recipe.js';
import type { Spelled, Spelling } from '../../languages/spelling.js';
import { type KeyPath, PolyrunError, usageError } from '../../model/errors.js';
import { locateError } from '../../model/locate.js';
import type { Manifest } from '../../model/manifest.js';
import type { Script } from '../../model/script.js';
import type { Options } from '../../model/settings.js';
import { findFile, scriptFrom } from '../../script/find.js';
import { chooseRecipe } from '../../script/language.js';
import { manifestOf } from '../../script/manifest.js';
import { unlessOverruled } from '../../script/options/interpreter.js';
import { shebangOptions } from '../../script/options/shebang.js';
import { isTable, type Table } from '../../util/table.js';
import { decode, encode } from '../../util/text.js';

const CARGO_TABLE = /^((dev|build)[-_])?dependencies$/;

export interface Entry extends Spelled {
  key: KeyPath;
  /** As the command line would give it. */
  text: string;
  /** What the manifest has at `key`. */
  value: unknown;
}

export interface List {
  script: Script;
  options: Options;
  manifest: Manifest;
  /** What the command line or the shebang says. */
  lang: string | undefined;
  recipe: Recipe;
  ecosystem: Ecosystem;
  spelling: Spelling;
  entries: Entry[];
}

export async function listOf(script: Script, options: Options): Promise<List> {
  let manifest: Manifest | undefined;
  try {
    const shebang = await shebangOptions(script, options);
    manifest = await manifestOf(script, options, shebang);
    const lang = options.lang ?? unlessOverruled(shebang, options, manifest).lang;
    const known = { script, options, manifest, lang, ...(await packagesOf(script, manifest, lang)) };
    return { ...known, entries: entriesOf(known) };
  } catch (error) {
    throw await locateError(error, script, manifest);
  }
}

export async function packageNames(word: string): Promise<string[]> {
  const { entries } = await listOf(findFile(word).script, {});
  return [...new Set(entries.map(({ name }) => name))];
}

async function packagesOf(
  script: Script,
  manifest: Manifest,
  lang: string | undefined,
): Promise<Pick<List, 'recipe' | 'ecosystem' | 'spelling'>> {
  if (manifest.tagLines)
    throw usageError(`${script.invoked} is a tag-line file`, "edit the section's own block, or put -d in its tag line");
  const recipe = chooseRecipe(script, manifest, lang);
  if (recipe?.ecosystem && recipe.spelling && !manifest.scriptisto && !manifest.build)
    return { recipe, ecosystem: await recipe.ecosystem(), spelling: await recipe.spelling() };
  const hint =
    recipe || manifest.format !== 'none'
      ? `install them with a '${manifest.scriptisto ? 'build_once_cmd' : 'setup'}' command`
      : 'say its language with --lang';
  throw new PolyrunError(`polyrun does not manage the packages of ${script.invoked}`, { hint });
}

function entriesOf({ manifest, ecosystem, spelling }: Omit<List, 'entries'>): Entry[] {
  const entry = (key: KeyPath, text: string, value: unknown): Entry => ({
    ...spelling.read(text, manifest),
    key,
    text,
    value,
  });
  const { table } = spelling;
  if (manifest.cargo && table)
    return cratesIn(manifest.cargo, []).map(([key, value]) =>
      entry(key, table.textOf(String(key.at(-1)), value), value),
    );
  return dependenciesOf({ manifest, settings: { deps: [] } }).map((dependency) => {
    ecosystem.nameOf(dependency);
    return entry(dependency.key as KeyPath, dependency.text, dependency.text);
  });
}

function cratesIn(holder: Table, above: KeyPath): [KeyPath, unknown][] {
  return Object.entries(holder).flatMap(([name, table]) => {
    if (!isTable(table)) return [];
    const pairs = Object.entries(table).map(([key, value]): [KeyPath, unknown] => [[...above, name, key], value]);
    if (name === 'target') return pairs.flatMap(([key, value]) => (isTable(value) ? cratesIn(value, key) : []));
    return CARGO_TABLE.test(name) ? pairs : [];
  });
}

/** The script's text with its own line ends. */
export function textOf({ script }: List): string {
  return decode(script.bytes).text;
}

export function withText({ script, options }: List, text: string): Promise<List> {
  return listOf(scriptFrom(encode(text, script.encoding), script.path, script.invoked, script.stamp), options);
}

export async function edited(list: List, edit: Edit): Promise<List> {
  try {
    return await withText(list, editManifest(textOf(list), list.manifest, edit));
  } catch (error) {
    throw await locateError(error, list.script, list.manifest);
  }
}

/** Gives a script without a manifest an empty one, in the form that its other tools read too. */
export async function withManifest(list: List): Promise<List> {
  const { manifest, recipe, lang } = list;
  if (manifest.written || manifest.jbang || manifest.gorun?.['go.mod'] !== undefined) return list;
  const lines = ['--- polyrun', ...(lang ? [`lang: ${recipe.name}`] : []), '---'];
  const block = (await recipe.emptyManifest?.(manifest)) ?? lines.map((line) => `${recipe.comments.line[0]} ${line}`);
  return withText(list, withBlock(textOf(list), block));
}

/** Gives an entry another text. */
export async function withEntry(list: List, { key, text, value }: Entry, changed: string): Promise<List> {
  if (changed === text) return list;
  const { table } = list.spelling;
  if (!table) return edited(list, { key, before: value, after: changed });
  const [old, now] = [table.pairOf(text), table.pairOf(changed)];
  if (list.manifest.cargo) return edited(list, { key, before: value, after: now.value });
  if (isDeepStrictEqual(old.value, now.value)) return list;
  // An item that is a line of TOML keeps its layout too.
  const isToml = isTable(old.value) && /^\s*[\w-]+\s*=/.test(text);
  const after = isToml ? updateToml(`${text}\n`, [old.name], old.value, now.value).slice(0, -1) : changed;
  return edited(list, { key, before: value, after });
}
