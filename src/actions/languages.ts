// What the commands say of the languages themselves.
import type { Recipe } from '../languages/recipe.js';
import { LANGUAGE_NAMES, recipeNamed } from '../languages/registry.js';
import { findOnPath } from '../util/files.js';

export function languageNames(): string[] {
  return LANGUAGE_NAMES;
}

/** The path of the language's compiler or interpreter, if all that it needs is on PATH. */
export function toolchainOf({ commands, alsoNeeds }: Recipe): string | undefined {
  if (alsoNeeds && !findOnPath(alsoNeeds)) return undefined;
  return commands.map((command) => findOnPath(command)).find(Boolean);
}

/** Those that `polyrun lsp` has a server for. */
export const SERVED_LANGUAGES: string[] = ['c', 'cpp', 'go', 'java', 'javascript', 'python', 'rust', 'typescript'];

export function isLanguage(word: string): boolean {
  return recipeNamed(word) !== undefined;
}
