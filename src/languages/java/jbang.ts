// What a JBang script adds to a Java build: named sources, resources, and JShell in place of the compiler.
import path from 'node:path';
import { PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { Place, type PlanFile } from '../../model/plan.js';
import { isForJShell } from '../../model/runner.js';
import { shownName } from '../../model/script.js';
import Shell from './helpers/Shell.java' with { type: 'text' };
import { CLASSES } from './helpers/sources.js';

/** In the build folder, in the order in which JShell loads them. The helper knows these names too. */
const SNIPPETS = '.snippets';

export function requireNoShell(parsed: ParsedScript, verb: string): void {
  if (isForJShell(parsed.script))
    throw new PolyrunError(`a JShell script cannot be ${verb}`, { file: shownName(parsed.script) });
}

/** By their paths from the script's folder. */
export function namedSources({ manifest }: ParsedScript): string[] {
  return manifest.jbang?.sources.map((source) => source.path) ?? [];
}

export function resourceFiles({ manifest }: ParsedScript): PlanFile[] {
  return (manifest.jbang?.resources ?? []).map((each) => ({
    path: path.join(CLASSES, each.target as string),
    copy: `${Place.base}/${each.path}`,
  }));
}

/** The program that is compiled is a helper, which has JShell run the files. */
export function shellProgram(parsed: ParsedScript): { code: string; files: PlanFile[] } {
  const sources = namedSources(parsed);
  const files: PlanFile[] = sources.map((file, index) => ({
    path: `${SNIPPETS}/${index}.jsh`,
    copy: `${Place.base}/${file}`,
  }));
  // JShell would take a first line that starts with three slashes for a command.
  const text = `${parsed.code.replace(/^\/\/.*/, '')}\n`;
  return { code: Shell, files: [...files, { path: `${SNIPPETS}/${sources.length}.jsh`, text }] };
}
