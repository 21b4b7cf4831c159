import path from 'node:path';
import { c, cpp } from './c/index.js';
import { go } from './go/index.js';
import { java } from './java/index.js';
import { node, typescript } from './node/index.js';
import { python } from './python/index.js';
import type { Recipe } from './recipe.js';
import { COMPILED } from './rows/compiled.js';
import { INTERPRETED } from './rows/interpreted.js';
import { recipeFrom } from './rows/recipe.js';
import { rust } from './rust/index.js';
import { bash, sh } from './shell/index.js';

export const RECIPES: Recipe[] = [
  c,
  cpp,
  rust,
  go,
  java,
  python,
  node,
  typescript,
  sh,
  bash,
  ...[...COMPILED, ...INTERPRETED].map(recipeFrom),
];

export const EXTENSIONS: string[] = [...new Set(RECIPES.flatMap((recipe) => recipe.extensions))];

export const LANGUAGE_NAMES: string[] = RECIPES.map((recipe) => recipe.name).sort();

export function recipeNamed(name: string): Recipe | undefined {
  const wanted = name.toLowerCase();
  return RECIPES.find((recipe) => recipe.name === wanted || recipe.aliases.includes(wanted));
}

export function recipeForFile(file: string): Recipe | undefined {
  const extension = path.extname(file);
  const having = (wanted: string): Recipe | undefined => RECIPES.find((recipe) => recipe.extensions.includes(wanted));
  return having(extension) ?? having(extension.toLowerCase());
}
