// What `add` and `remove` do.
import { changeDependency, type DependencyChange, withEmptyManifest } from '../formats/dependency-edits.js';
import { dependenciesOf, type Ecosystem } from '../languages/dependencies.js';
import type { Recipe, Subject } from '../languages/recipe.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { RunOptions } from '../model/settings.js';
import { readScript, scriptFrom } from '../script/find.js';
import { sectionsOf, withSubject } from '../script/load.js';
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
  options: RunOptions,
): Promise<void> {
  const original = readScript(word);
  if (sectionsOf(original, options))
    throw usageError(`${word} is a tag-line file`, "edit the section's own block, or put -d in its tag line");
  let script = original;
  const edit = async (change: (subject: Subject, text: string) => Promise<string> | string): Promise<void> => {
    const text = await withSubject(script, options, (subject) => change(subject, decode(script.bytes).text));
    script = scriptFrom(encode(text, original.encoding), original.path, original.invoked, original.stamp);
  };
  await edit(async (subject, text) => {
    const { recipe } = await ecosystemOf(subject);
    return subject.manifest.written || verb === 'remove' ? text : withEmptyManifest(text, emptyBlock(subject, recipe));
  });
  for (const spec of specs)
    await edit(async (subject, text) => changeDependency(text, subject.manifest, await changeFor(subject, verb, spec)));
  const isLocked = hasOwnLock(original);
  const sets =
    verb === 'add' || isLocked
      ? await resolveDependencies(script, { ...options, locking: isLocked ? 'keeping' : undefined })
      : [];
  await withSubject(script, options, () => rewriteScript(original, decode(script.bytes).text));
  if (isLocked) writeLock(original, sets);
}

async function ecosystemOf({ script, manifest, options }: Subject): Promise<{ recipe: Recipe; ecosystem: Ecosystem }> {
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
function emptyBlock({ manifest, options }: Subject, { name, comments }: Recipe): string[] {
  if (name === 'python') return ['# /// script', '# dependencies = []', '# ///'];
  if (manifest.persona === 'cargo') return ['---', '---'];
  if (manifest.persona) return ['//! ```cargo', '//! ```'];
  return ['--- polyrun', ...(options.lang ? [`lang: ${name}`] : []), '---'].map(
    (line) => `${comments.line[0]} ${line}`,
  );
}

async function changeFor(subject: Subject, verb: 'add' | 'remove', spec: string): Promise<DependencyChange> {
  const { manifest } = subject;
  const { ecosystem } = await ecosystemOf(subject);
  const dependencies = dependenciesOf({ manifest, options: { deps: [spec] } });
  const names = dependencies.map(ecosystem.nameOf);
  const name = names.pop() as string;
  const present = manifest.cargo ? Object.keys(manifest.cargo.dependencies ?? {}) : names;
  const index = present.includes(name) ? present.indexOf(name) : undefined;
  if (verb === 'add') return { name, index, item: manifest.cargo ? ecosystem.asToml?.(spec) : spec };
  if (index !== undefined) return { name, index };
  throw new PolyrunError(`${subject.script.invoked} does not depend on '${name}'`, {
    hint: present.length > 0 ? suggest(name, present, 'dependencies') : undefined,
  });
}
