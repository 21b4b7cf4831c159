// The templates that `new` prints.
import fs from 'node:fs';
import path from 'node:path';
import { recipeNamed } from '../languages/registry.js';
import { usageError } from '../shared/errors.js';
import { namesIn } from '../shared/files.js';
import { PACKAGE_ROOT } from '../shared/package.js';
import { suggest } from '../shared/suggest.js';

export interface Template {
  name: string;
  file: string;
}

export function allTemplates(): Template[] {
  const folder = path.join(PACKAGE_ROOT, 'templates');
  return namesIn(folder).map((file) => ({ name: path.parse(file).name, file: path.join(folder, file) }));
}

export function templateNamed(name: string): Template {
  const templates = allTemplates();
  const template =
    templates.find((each) => each.name === name) ?? templates.find((each) => each.name === recipeNamed(name)?.name);
  if (template) return template;
  const names = templates.map((each) => each.name);
  throw usageError(`no template is named '${name}'`, suggest(name, names, 'templates'));
}

export function readTemplate(name: string): Buffer {
  return fs.readFileSync(templateNamed(name).file);
}
