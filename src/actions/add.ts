// What `add` and `remove` do.
import type { DependencyChange } from '../formats/dependency-edits.js';
import { changeDependency, withEmptyManifest } from '../formats/dependency-edits.js';
import type { Ecosystem } from '../languages/dependencies.js';
import { dependenciesOf } from '../languages/dependencies.js';
import type { Recipe } from '../languages/recipe.js';
import { PolyrunError, usageError } from '../model/errors.js';
import { locateError } from '../model/locate.js';
import type { Manifest } from '../model/manifest.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { readScript, scriptFrom } from '../script/find.js';
import { chooseRecipe } from '../script/language.js';
import { manifestOf } from '../script/manifest.js';
import { unlessOverruled } from '../script/options/interpreter.js';
import { shebangOptions } from '../script/options/shebang.js';
import { suggest } from '../util/suggest.js';
import { decode, encode } from '../util/text.js';
import { hasLock, lockText, resolveDependencies, writeLock } from './lock.js';
import { rewriteScript } from './rewrite.js';

type Verb = 'add' | 'remove';

/** Nothing is written unless the new list resolves. A lock file is kept in step. */
export async function editDependencies(word: string, verb: Verb, specs: string[], options: Options): Promise<void> {
  const original = readScript(word);
  let script = original;
  for (const spec of specs) script = await withChange(script, verb, spec, options);
  const isLocked = await hasLock(original, options);
  const sets =
    verb === 'add' || isLocked ? await resolveDependencies(script, options, isLocked ? 'lock' : 'resolve') : [];
  rewriteScript(original, decode(script.bytes).text);
  if (isLocked) writeLock(original, await lockText(sets));
}

/** The script as it would be, with a manifest that is known to be readable. It gets one if it has none. */
async function withChange(script: Script, verb: Verb, spec: string, given: Options): Promise<Script> {
  const { text } = decode(script.bytes);
  const withText = (changed: string): Script =>
    scriptFrom(encode(changed, script.encoding), script.path, script.invoked, script.stamp);
  let manifest: Manifest | undefined;
  try {
    const shebang = shebangOptions(script, given);
    manifest = await manifestOf(script, given, shebang);
    const lang = given.lang ?? unlessOverruled(shebang, given, manifest).lang;
    const { recipe, ecosystem } = await ecosystemOf(script, manifest, lang);
    if (!manifest.written && verb === 'add')
      return withChange(withText(withEmptyManifest(text, emptyBlock(manifest, recipe, lang))), verb, spec, given);
    const changed = withText(changeDependency(text, manifest, changeFor(script, manifest, ecosystem, verb, spec)));
    await manifestOf(changed, given, shebang);
    return changed;
  } catch (error) {
    throw await locateError(error, script, manifest);
  }
}

async function ecosystemOf(
  script: Script,
  manifest: Manifest,
  lang: string | undefined,
): Promise<{ recipe: Recipe; ecosystem: Ecosystem }> {
  if (manifest.tagLines)
    throw usageError(`${script.invoked} is a tag-line file`, "edit the section's own block, or put -d in its tag line");
  const recipe = chooseRecipe(script, manifest, lang);
  if (recipe?.ecosystem && !manifest.scriptisto && !manifest.build)
    return { recipe, ecosystem: await recipe.ecosystem() };
  const hint =
    recipe || manifest.format !== 'none'
      ? `install them with a '${manifest.scriptisto ? 'build_once_cmd' : 'setup'}' command`
      : 'say its language with --lang';
  throw new PolyrunError(`polyrun does not manage the packages of ${script.invoked}`, { hint });
}

/** In the form that the script's other tools read too. */
function emptyBlock(manifest: Manifest, recipe: Recipe, lang: string | undefined): string[] {
  const lines = ['--- polyrun', ...(lang ? [`lang: ${recipe.name}`] : []), '---'];
  return recipe.emptyManifest?.(manifest) ?? lines.map((line) => `${recipe.comments.line[0]} ${line}`);
}

function changeFor(
  script: Script,
  manifest: Manifest,
  ecosystem: Ecosystem,
  verb: Verb,
  spec: string,
): DependencyChange {
  const names = dependenciesOf({ manifest, settings: { deps: [spec] } }).map(ecosystem.nameOf);
  const name = names.pop() as string;
  const present = manifest.cargo ? Object.keys(manifest.cargo.dependencies ?? {}) : names;
  const index = present.includes(name) ? present.indexOf(name) : undefined;
  if (verb === 'add') return { name, index, item: manifest.cargo ? ecosystem.asToml?.(spec) : spec };
  if (index !== undefined) return { name, index };
  throw new PolyrunError(`${script.invoked} does not depend on '${name}'`, {
    hint: present.length > 0 ? suggest(name, present, 'dependencies') : undefined,
  });
}
