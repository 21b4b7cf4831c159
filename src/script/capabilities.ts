// Refuses what a script's recipe cannot do, so that no option or key is silently ignored.
import { dependenciesOf } from '../languages/dependencies.js';
import type { Ability, Recipe, Subject } from '../languages/recipe.js';
import { RECIPES } from '../languages/registry.js';
import { usageError } from '../model/errors.js';

function languagesThatTake(ability: Ability): string {
  return RECIPES.flatMap(({ name, takes }) => (takes?.includes(ability) ? [name] : [])).join(', ');
}

export function requireAbilities(subject: Subject, recipe: Recipe | undefined): void {
  const { manifest, options } = subject;
  const isOwn = Boolean(manifest.build ?? manifest.scriptisto);
  const takes = (ability: Ability): boolean => !isOwn && Boolean(recipe?.takes?.includes(ability));
  const what = recipe && !isOwn ? `a ${recipe.name} script` : 'a script with its own commands';
  const [dependency] = dependenciesOf(subject);
  if (dependency && !takes('deps')) {
    const hint = `install it with a 'setup' command; 'deps' is for the recipes of ${languagesThatTake('deps')}`;
    throw dependency.fail(`cannot be installed for ${what}`, hint);
  }
  const asked: [Ability, string, unknown][] = [
    ['features', '--features', options.features?.length],
    ['toolchain', '--toolchain', options.toolchain],
    [options.mode ?? 'test', `'${options.mode}'`, options.mode],
  ];
  for (const [ability, name, isAsked] of asked) {
    if (isAsked && !takes(ability))
      throw usageError(`${name} does not apply to ${what}`, `it is for ${languagesThatTake(ability)}`);
  }
}
