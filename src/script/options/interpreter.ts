// Another program's shebang says how the author runs the script.
import path from 'node:path';
import type { Recipe } from '../../languages/recipe.js';
import { RECIPES, recipeNamed } from '../../languages/registry.js';
import type { Manifest } from '../../model/manifest.js';
import type { Reads } from '../../model/plan.js';
import type { Script } from '../../model/script.js';
import type { Options, ShebangOptions } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';
import { findOnPath, readText, realPathOf, searchPath, statOf } from '../../util/files.js';
import { apparentRecipe } from '../language.js';

/** A wrapper that calls polyrun is a short script. */
const LONGEST_WRAPPER = 64 * 1024;
const LINES_OF_A_PREAMBLE = 10;

export function interpreterOptions(script: Script, shebang: Shebang, given: Options): ShebangOptions {
  const byName = apparentRecipe(script, undefined);
  const known = knownInterpreter(script, shebang, byName);
  const isSameLanguage = known !== undefined && known.lang === byName?.name;
  if (byName?.isCompiled && !isSameLanguage) return {};
  if (!isSameLanguage && leadsToPolyrun(script, shebang, known?.lang, byName)) return {};
  const program = known ? known.interpreter?.program : shebang.program;
  if (program !== undefined && !findOnPath(program)) {
    // The recipe's own program stands in, until the named one is installed.
    const reads = whileMissing(program);
    if (known && (isSameLanguage || !byName))
      return {
        ...known,
        interpreter: { flags: [], ...known.interpreter, program: undefined },
        env: shebang.env,
        reads,
      };
    if (byName) return { reads };
  }
  if (known && !shebang.needsEnv) return { ...known, env: shebang.env };
  // What only a recipe can do keeps the recipe.
  if (given.deps?.length && (known ?? byName)) return { lang: known?.lang };
  const isThroughEnv = shebang.program !== shebang.kernelWords[0];
  const command = isThroughEnv && !shebang.needsEnv ? [shebang.program, ...shebang.words] : shebang.kernelWords;
  return { lang: known?.lang, command, env: shebang.needsEnv ? {} : shebang.env };
}

/** Where two recipes know the program, the file's name decides. */
function knownInterpreter(script: Script, shebang: Shebang, byName: Recipe | undefined): ShebangOptions | undefined {
  for (const recipe of byName ? [byName, ...RECIPES] : RECIPES) {
    const options = recipe.readShebang?.(shebang, script);
    if (options) return { ...options, lang: recipe.name };
  }
  return undefined;
}

/** Following such a shebang would start polyrun on the same script for ever. */
function leadsToPolyrun(
  script: Script,
  { program, words }: Shebang,
  lang: string | undefined,
  byName: Recipe | undefined,
): boolean {
  const names = (text: string): boolean => /\bpolyrun\b/.test(text);
  // A shell may run the first lines of a file in another language.
  if (lang !== undefined) {
    const isShell = (name: string): boolean => name === 'sh' || name === 'bash';
    const preamble = script.text.split('\n', LINES_OF_A_PREAMBLE).filter((line) => line.includes('exec'));
    return byName !== undefined && isShell(lang) && !isShell(byName.name) && preamble.some(names);
  }
  if (words.some(names)) return true;
  const file = findOnPath(program);
  if (file === undefined) return false;
  if (path.basename(realPathOf(file) ?? file) === 'polyrun') return true;
  return Number(statOf(file)?.size) <= LONGEST_WRAPPER && names(readText(file) ?? '');
}

function whileMissing(program: string): Reads {
  if (program.includes('/')) return { absent: [program] };
  return { variables: ['PATH'], absent: searchPath().map((folder) => path.join(folder, program)) };
}

/** A manifest or `--lang` may say otherwise, and then none of it counts. */
export function unlessOverruled(shebang: ShebangOptions, given: Options, manifest: Manifest): ShebangOptions {
  if (!shebang.interpreter && !shebang.command) return shebang;
  if (manifest.build || manifest.run || manifest.scriptisto) return {};
  const stated = given.lang ?? manifest.lang;
  if (shebang.command) {
    const asksForRecipe = stated !== undefined || manifest.deps.length > 0 || manifest.flags.length > 0;
    if (asksForRecipe) return stated === undefined ? { lang: shebang.lang } : {};
    return shebang;
  }
  return stated === undefined || recipeNamed(stated)?.name === shebang.lang ? shebang : {};
}
