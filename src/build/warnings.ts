// What a compiler said of a build that succeeded. It is kept with the build, so `build` can show it after a silent run.
import { type Entry, entryFile, readChecked, writeChecked } from '../cache/entry.js';
import { type Script, shownName } from '../model/script.js';
import type { JobContext } from './context.js';
import { rewriteDiagnostics } from './diagnostics.js';

/** Stands for the script, since a copy under another name may share the build. */
const SCRIPT = '\0';
/** Tools also chatter, and that is not worth keeping. */
const WARNING = /\bwarning\b/i;

export function noteWarnings(output: string, context: JobContext, otherWarning?: RegExp): void {
  if (!WARNING.test(output) && !otherWarning?.test(output)) return;
  const text = rewriteDiagnostics(output, { ...context, script: { ...context.script, invoked: SCRIPT } });
  context.toolWarnings.add(`${text.trimEnd()}\n`);
}

export function saveWarnings({ entry, toolWarnings, job }: JobContext): void {
  // A lasting entry may hold those of its last build.
  if (toolWarnings.size > 0 || job.lasting) writeChecked(entryFile.warnings(entry), [...toolWarnings].join(''));
}

export function warningsOf(entry: Entry, script: Script): string {
  return (readChecked<string>(entryFile.warnings(entry)) ?? '').replaceAll(SCRIPT, () => shownName(script));
}
