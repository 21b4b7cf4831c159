// Refuses what a script's recipe cannot do, so that no option or key is silently ignored.
import { dependenciesOf } from '../languages/dependencies.js';
import type { Capability, Recipe } from '../languages/recipe.js';
import { RECIPES } from '../languages/registry.js';
import { errorAtKey, usageError } from '../model/errors.js';
import type { ParsedScript } from '../model/parsed-script.js';
import { testModeOf } from '../model/settings.js';

function languagesThatTake(capability: Capability): string {
  return RECIPES.flatMap(({ name, takes }) => (takes?.includes(capability) ? [name] : [])).join(', ');
}

export function requireCapabilities(parsed: ParsedScript, recipe: Recipe | undefined): void {
  const { manifest, settings, goal } = parsed;
  const isOwn = Boolean(manifest.build ?? manifest.scriptisto);
  const takes = (capability: Capability): boolean => !isOwn && Boolean(recipe?.takes?.includes(capability));
  const what = recipe && !isOwn ? `a ${recipe.name} script` : 'a script with its own commands';
  const [dependency] = dependenciesOf(parsed);
  if (dependency && !takes('deps')) {
    const hint = `install it with a 'setup' command; 'deps' is for the recipes of ${languagesThatTake('deps')}`;
    throw dependency.fail(`cannot be installed for ${what}`, hint);
  }
  if (manifest.trustedDeps && !takes('trusted-deps')) {
    const hint = `it is for the npm packages of ${languagesThatTake('trusted-deps')}`;
    throw errorAtKey(['trusted-deps'], `'trusted-deps' does not apply to ${what}`, hint);
  }
  const asked: [Capability, string, unknown][] = [
    ['features', '--features', settings.features.length],
    ['toolchain', '--toolchain', settings.toolchain],
    ['repl', "'repl'", goal === 'repl'],
    [testModeOf(goal) ?? 'test', `'${testModeOf(goal)}'`, testModeOf(goal)],
  ];
  for (const [capability, name, isAsked] of asked) {
    if (isAsked && !takes(capability))
      throw usageError(`${name} does not apply to ${what}`, `it is for ${languagesThatTake(capability)}`);
  }
}
