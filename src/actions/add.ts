// What `add` and `remove` do.
import { changeDependency, type DependencyChange, withEmptyManifest } from '../formats/dependency-edits.js';
import { dependenciesOf, type Ecosystem } from '../languages/dependencies.js';
import type { Recipe } from '../languages/recipe.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Options } from '../model/settings.js';
import { readScript, scriptFrom } from '../script/find.js';
import { sectionsOf, withParsed } from '../script/load.js';
import { chooseRecipe } from '../script/plan.js';
import { suggest } from '../util/suggest.js';
import { decode, encode } from '../util/text.js';
import { hasOwnLock, resolveDependencies, writeLock } from './lock.js';
import { rewriteScript } from './rewrite.js';

/** Nothing is written unless the new list resolves. A lock file is kept in step. */
export async function editDependencies(
  word: string,
  verb: 'add' | 'remove',
  specs: string[],
  options: Options,
): Promise<void> {
  const original = readScript(word);
  if (sectionsOf(original, options))
    throw usageError(`${word} is a tag-line file`, "edit the section's own block, or put -d in its tag line");
  let script = original;
  const edit = async (change: (parsed: ParsedScript, text: string) => Promise<string> | string): Promise<void> => {
    const text = await withParsed(script, options, (parsed) => change(parsed, decode(script.bytes).text));
    script = scriptFrom(encode(text, original.encoding), original.path, original.invoked, original.stamp);
  };
  await edit(async (parsed, text) => {
    const { recipe } = await ecosystemOf(parsed);
    return parsed.manifest.written || verb === 'remove' ? text : withEmptyManifest(text, emptyBlock(parsed, recipe));
  });
  for (const spec of specs)
    await edit(async (parsed, text) => changeDependency(text, parsed.manifest, await changeFor(parsed, verb, spec)));
  const isLocked = hasOwnLock(original);
  const sets =
    verb === 'add' || isLocked
      ? await resolveDependencies(script, { ...options, locking: isLocked ? 'keeping' : undefined })
      : [];
  await withParsed(script, options, () => rewriteScript(original, decode(script.bytes).text));
  if (isLocked) writeLock(original, sets);
}

async function ecosystemOf({
  script,
  manifest,
  options,
}: ParsedScript): Promise<{ recipe: Recipe; ecosystem: Ecosystem }> {
  const recipe = chooseRecipe(script, manifest, options);
  if (recipe?.ecosystem && !manifest.scriptisto && !manifest.build)
    return { recipe, ecosystem: await recipe.ecosystem() };
  const hint =
    recipe || manifest.format !== 'none'
      ? `install them with a '${manifest.scriptisto ? 'build_once_cmd' : 'setup'}' command`
      : 'say its language with --lang';
  throw new PolyrunError(`polyrun does not manage the packages of ${script.invoked}`, { hint });
}

/** In the form that the script's other tools read too. */
function emptyBlock({ manifest, options }: ParsedScript, recipe: Recipe): string[] {
  const { name, comments } = recipe;
  return (
    recipe.emptyManifest?.(manifest) ??
    ['--- polyrun', ...(options.lang ? [`lang: ${name}`] : []), '---'].map((line) => `${comments.line[0]} ${line}`)
  );
}

async function changeFor(parsed: ParsedScript, verb: 'add' | 'remove', spec: string): Promise<DependencyChange> {
  const { manifest } = parsed;
  const { ecosystem } = await ecosystemOf(parsed);
  const dependencies = dependenciesOf({ manifest, options: { deps: [spec] } });
  const names = dependencies.map(ecosystem.nameOf);
  const name = names.pop() as string;
  const present = manifest.cargo ? Object.keys(manifest.cargo.dependencies ?? {}) : names;
  const index = present.includes(name) ? present.indexOf(name) : undefined;
  if (verb === 'add') return { name, index, item: manifest.cargo ? ecosystem.asToml?.(spec) : spec };
  if (index !== undefined) return { name, index };
  throw new PolyrunError(`${parsed.script.invoked} does not depend on '${name}'`, {
    hint: present.length > 0 ? suggest(name, present, 'dependencies') : undefined,
  });
}
