// The templates, with whether each one's toolchain is installed.
import { recipeForFile, recipeNamed } from '../../languages/registry.js';
import { findOnPath, readText } from '../../util/files.js';
import { toolchainOf } from '../languages.js';
import { type Template, Templates } from './templates.js';

export interface ListedTemplate extends Template {
  /** Null where the language is not known. */
  installed: boolean | null;
}

function isInstalled({ name, file }: Template): boolean | null {
  const text = readText(file) ?? '';
  if (/^\W*(container|docker_build):/m.test(text)) return ['docker', 'podman'].some((engine) => findOnPath(engine));
  const recipe = recipeNamed(/^\W*lang: (\S+)/m.exec(text)?.[1] ?? name) ?? recipeForFile(file);
  return recipe ? toolchainOf(recipe) !== undefined : null;
}

export function listTemplates(): ListedTemplate[] {
  return new Templates().all().map((template) => ({ ...template, installed: isInstalled(template) }));
}
