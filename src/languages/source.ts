// The copy of a script that a compiler or interpreter is given.

import path from 'node:path';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import { type Job, job, PROGRAM } from '../model/plan.js';
import { fileNamesOf, realNameOf, type Script } from '../model/script.js';
import { hasStrayBytes, shebangOf } from '../util/text.js';
import { withPlainComments } from './comments.js';
import type { CommentSyntax, Recipe } from './recipe.js';

/** Blanks the shebang and a bare manifest, keeping every line's number. */
export function cleanSource(text: string, { bareLines }: Manifest, comments?: CommentSyntax): string {
  let code = text.slice(shebangOf(text)?.length);
  if (bareLines)
    code = code
      .split('\n')
      .fill('', bareLines.first - 1, bareLines.last)
      .join('\n');
  return comments && hasStrayBytes(code) ? withPlainComments(code, comments) : code;
}

/** Whether an interpreter can be given the script's own file and read what it would in the saved copy. */
export function runsInPlace({ script, code }: ParsedScript): boolean {
  if (script.linesBefore !== undefined || script.encoding !== 'utf-8' || script.bytes.includes('\r\n')) return false;
  return code === script.text.slice(shebangOf(script.text)?.length);
}

/** The script's own file name where that is safe, so that run-time messages carry it. */
export function ownName({ script, manifest, savedAs }: ParsedScript, extension: string): string {
  if (savedAs) return savedAs;
  const name = realNameOf(script);
  const isTaken =
    name === PROGRAM || name.startsWith('.') || Object.keys(manifest.files).some((file) => file.split('/')[0] === name);
  return isTaken || /[\n\\]/.test(name) ? `polyrun-main${extension}` : name;
}

/** A file of the build folder as a command's argument, where it must not read as an option or a response file. */
export function asArgument(file: string): string {
  return /^[-@+]/.test(file) ? `./${file}` : file;
}

/** A job that starts by saving the script's code as `source`. */
export function jobWithSource(source: string, code: string, parts: Partial<Job> = {}): Job {
  return job({ ...parts, source, files: [...(parts.files ?? []), { path: source, text: code }] });
}

/** The script's own extension, unless it has none or `lang` says that it is of another language. */
export function extensionOf(script: Script, recipe: Recipe | undefined): string {
  const own = fileNamesOf(script)
    .map((file) => path.extname(file))
    .filter(Boolean);
  return (recipe ? (own.find((each) => recipe.extensions.includes(each)) ?? recipe.extensions[0]) : own[0]) ?? '';
}

/** The shebang's flags for an interpreter, and then the manifest's. */
export function interpreterFlags({ settings, manifest }: ParsedScript): string[] {
  return [...(settings.interpreter?.flags ?? []), ...manifest.flags];
}
