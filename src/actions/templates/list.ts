// The templates, with whether each one's toolchain is installed.
import type { Recipe } from '../../languages/recipe.js';
import { recipeForFile, recipeNamed } from '../../languages/registry.js';
import { findOnPath, readText } from '../../util/files.js';
import { table } from '../../util/format.js';
import { type Template, Templates } from './templates.js';

interface Row extends Template {
  /** Null where the language is not known. */
  installed: boolean | null;
}

function isInstalled({ name, file }: Template): boolean | null {
  const text = readText(file) ?? '';
  if (/^\W*(container|docker_build):/m.test(text)) return ['docker', 'podman'].some((engine) => findOnPath(engine));
  const recipe = recipeNamed(/^\W*lang: (\S+)/m.exec(text)?.[1] ?? name) ?? recipeForFile(file);
  return recipe ? toolchainOf(recipe) !== undefined : null;
}

/** The path of the language's compiler or interpreter, if all that it needs is on PATH. */
export function toolchainOf({ commands, alsoNeeds }: Recipe): string | undefined {
  if (alsoNeeds && !findOnPath(alsoNeeds)) return undefined;
  return commands.map((command) => findOnPath(command)).find(Boolean);
}

export function listTemplates(): [Row[], () => string] {
  const rows = new Templates().all().map((template) => ({ ...template, installed: isInstalled(template) }));
  const cells = rows.map(({ name, origin, installed }) => [
    name,
    origin,
    installed === null ? '-' : installed ? 'installed' : 'not found',
  ]);
  return [rows, () => table([['TEMPLATE', 'FROM', 'TOOLCHAIN'], ...cells])];
}
