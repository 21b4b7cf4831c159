// Which recipe a script gets. `lang` is what `--lang` says.
import path from 'node:path';
import type { Recipe } from '../languages/recipe.js';
import { LANGUAGE_NAMES, recipeForFile, recipeNamed } from '../languages/registry.js';
import { errorAtKey, PolyrunError, usageError } from '../model/errors.js';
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

/** For a script that has neither a recipe nor commands of its own. */
export function unknownLanguage(script: Script): PolyrunError {
  if (script.stamp === undefined)
    return new PolyrunError('cannot tell the language of a script from a pipe', {
      hint: "pass --lang, or set 'lang' in a polyrun block",
    });
  const [name] = fileNamesOf(script);
  const extension = path.extname(name);
  if (!/^\.[a-z]\w*$/i.test(extension) || script.section)
    return new PolyrunError(`cannot tell the language of ${name}`, {
      hint: "give the file its language's extension, pass --lang, or set 'lang' in a polyrun block",
    });
  return new PolyrunError(`cannot tell the language of ${name}: polyrun has no recipe for ${extension} files`, {
    hint:
      "name its interpreter in the first line, as '#!/usr/bin/env PROGRAM', or give 'build' or 'run' in a polyrun block. " +
      "If it is in a language that 'polyrun new' lists, pass --lang",
  });
}
