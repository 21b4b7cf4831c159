// The variables that polyrun gives to a run, for an ejected program that reads them.
import fs from 'node:fs';
import type { Project } from '../languages/recipe.js';
import type { PlanFile } from '../model/plan.js';
import { attempt } from '../util/files.js';
import { quote } from '../util/shell.js';

const NAMES = /\bPOLYRUN_(?:SCRIPT|SCRIPT_DIR|BUILD_DIR)\b/g;

/** As commands of `sh` in the project's folder. Only those that a file names are set. */
export function runVariables({ files, places }: Project): string[] {
  if (!places) return [];
  const named = new Set(files.flatMap((file) => textOf(file).match(NAMES) ?? []));
  return [...named].sort().map((name) => {
    // The manifest's files stand beside the script, so its folder is the build folder too.
    const place = name === 'POLYRUN_SCRIPT' ? places.script : places.base;
    return `export ${name}="$PWD"${place === '.' ? '' : quote(`/${place}`)}`;
  });
}

/** A file that cannot be read is reported when it is copied. */
function textOf(file: PlanFile): string {
  if ('copy' in file) return attempt(() => fs.readFileSync(file.copy, 'latin1')) ?? '';
  return 'text' in file ? file.text : '';
}
