// Which recipe a script gets. `lang` is what `--lang` says.
import type { Recipe } from '../languages/recipe.js';
import { LANGUAGE_NAMES, recipeForFile, recipeNamed } from '../languages/registry.js';
import { errorAtKey, usageError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Script } from '../model/script.js';
import { fileNamesOf } from '../model/script.js';
import { suggest } from '../util/suggest.js';

export function requireRecipe(name: string): Recipe {
  const recipe = recipeNamed(name);
  if (recipe) return recipe;
  throw usageError(`unknown language '${name}'`, suggest(name, LANGUAGE_NAMES, 'languages'));
}

export function chooseRecipe(script: Script, manifest: Manifest, lang: string | undefined): Recipe | undefined {
  if (lang !== undefined || manifest.lang === undefined) return apparentRecipe(script, lang);
  const recipe = recipeNamed(manifest.lang);
  if (recipe) return recipe;
  throw errorAtKey(
    ['lang'],
    `unknown language '${manifest.lang}'`,
    suggest(manifest.lang, LANGUAGE_NAMES, 'languages'),
  );
}

/** The language that a script is written in, also where no recipe builds it. */
export function languageOf({ script, manifest, settings }: ParsedScript): Recipe | undefined {
  const saved = manifest.scriptisto?.script_src ?? manifest.source;
  return chooseRecipe(script, manifest, settings.lang) ?? recipeForFile(saved ?? '');
}

/** The recipe that the command line or the script's name picks, before its manifest is read. */
export function apparentRecipe(script: Script, lang: string | undefined): Recipe | undefined {
  return lang === undefined ? fileNamesOf(script).map(recipeForFile).find(Boolean) : requireRecipe(lang);
}
