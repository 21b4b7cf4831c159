// Turns code from the command line into a script, which then takes the ordinary road.
import fs from 'node:fs';
import path from 'node:path';
import { openStore } from '../cache/open.js';
import { saveText } from '../cache/texts.js';
import { RECIPES } from '../languages/registry.js';
import { type Condition, variableAsNow, workingFolderAsNow } from '../model/conditions.js';
import { usageError } from '../model/errors.js';
import { expand } from '../model/placeholders.js';
import type { Snippet } from '../model/snippet.js';
import { type FoundScript, scriptFrom } from '../script/find.js';
import { requireRecipe } from '../script/language.js';
import { statOf } from '../util/files.js';
import { decode, encode, withUnixLineEnds } from '../util/text.js';
import { cargoEvalTemplates, cargoScriptTemplates, FOLDER_VARIABLES, templateFolder } from './templates/folders.js';

export interface UserTemplate {
  /** Both are undefined if the user has none. */
  file?: string;
  text?: string;
  /** While these hold, the search gives the same result. */
  conditions: Condition[];
}

/** The first of these files that exists. */
export function findUserTemplate(candidates: string[]): UserTemplate {
  const conditions = FOLDER_VARIABLES.map(variableAsNow);
  for (const file of candidates) {
    if (statOf(file)?.isFile()) {
      const bytes = fs.readFileSync(file);
      return {
        file,
        text: withUnixLineEnds(decode(bytes).text),
        conditions: [...conditions, { kind: 'bytes', path: file, bytes }],
      };
    }
    conditions.push({ kind: 'absent', path: file });
  }
  return { conditions };
}

export function requireUserTemplate(name: string, candidates: string[]): UserTemplate {
  const template = findUserTemplate(candidates);
  if (template.file) return template;
  throw usageError(`no template is named '${name}'`, `save it as ${candidates[0]}`);
}

export function builtInTemplate(lang: string, snippet: Snippet): Promise<string> {
  const recipe = requireRecipe(lang);
  if (recipe.snippet) return recipe.snippet(snippet);
  const able = RECIPES.flatMap(({ name, snippet: own }) => (own ? [name] : []));
  throw usageError(`'eval' has no template for ${recipe.name}`, `use ${able.join(', ')}, or give one with --template`);
}

/** `prelude` holds the lines that go before the code. */
export async function snippetScript(
  lang: string,
  snippet: Snippet,
  user: UserTemplate,
  prelude = '',
): Promise<FoundScript> {
  const recipe = requireRecipe(lang);
  const template = user.text ?? (await builtInTemplate(lang, snippet));
  const forBuiltIn: Record<string, string> = user.file ? {} : { quoted: JSON.stringify(snippet.code), hash: '#' };
  const bytes = encode(expand(template, { script: snippet.code, prelude, ...forBuiltIn }, user.file));
  const file = saveText(
    await openStore(),
    path.format({ name: snippet.kind === 'expr' ? 'expr' : 'loop', ext: recipe.extensions[0] }),
    bytes,
  );
  return {
    script: { ...scriptFrom(bytes, file, file), snippet: user.text ?? '' },
    conditions: [workingFolderAsNow(), ...user.conditions, { kind: 'bytes', path: file, bytes }],
  };
}

/** `template` is a path, or the name of one of the user's. */
export function templateNamed(template: string | undefined, lang: string): UserTemplate {
  const { name, extensions } = requireRecipe(lang);
  if (template === undefined) return { conditions: [] };
  if (/[./]/.test(template)) return requireUserTemplate(template, [path.resolve(template)]);
  const folders = [templateFolder(), ...(name === 'rust' ? [cargoScriptTemplates(), cargoEvalTemplates()] : [])];
  const candidates = folders.map((folder) => path.join(folder, template + extensions[0]));
  return requireUserTemplate(template, candidates);
}
