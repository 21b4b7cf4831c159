// Reads what the helper says of a compilation.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, noteInput } from '../../build/step-api.js';
import { isInside, realPathOf, statOf } from '../../util/files.js';
import { writeError } from '../../util/terminal.js';
import { HELPERS } from './helpers/sources.js';
import { BESIDE, CALLER } from './options.js';

/** `source` is each source that javac parsed, and `class` each class file or jar that it read on the class path. */
type Kind = 'source' | 'class' | 'main' | 'package' | 'file-class' | 'ignored';

export interface SearchedPaths {
  classPath: string[];
  /** Files and folders that count whole. */
  others: string[];
}

export function readReport(work: string): (kind: Kind) => string[] {
  const entries = fs.readFileSync(path.join(work, HELPERS, 'report'), 'utf8').split('\0');
  return (kind) => entries.filter((entry) => entry.startsWith(`${kind}=`)).map((entry) => entry.slice(kind.length + 1));
}

/** A path from the working folder stays relative, so that each run checks the file that it would use. */
export function noteJavaInputs({ classPath, others }: SearchedPaths, context: JobContext): void {
  const { work, plan, reported, script } = context;
  const valuesOf = readReport(work);
  const realWork = realPathOf(work) ?? work;
  for (const file of [...valuesOf('source'), ...valuesOf('class')]) {
    const name = file.startsWith(`${realWork}/`) ? file.slice(realWork.length + 1) : file;
    if (name.startsWith(`${BESIDE}/`)) noteInput(path.join(plan.base, name.slice(BESIDE.length)), context);
    else if (name.startsWith(`${CALLER}/`)) noteInput(name.slice(CALLER.length + 1), context);
    else if (path.isAbsolute(name) && !isInside(name, work)) noteInput(name, context);
  }
  for (const entry of classPath) {
    if (path.basename(entry) === '*') reported.patterns.push({ folder: path.dirname(entry), glob: '*.{jar,JAR}' });
    else if (!statOf(entry)?.isDirectory()) noteInput(entry, context);
  }
  for (const entry of others) reported.patterns.push({ folder: '.', glob: entry });
  for (const words of valuesOf('ignored'))
    writeError(`polyrun: ${script.invoked}:1: '${words}' in the shebang is ignored, as the JDK is older\n`);
  fs.rmSync(path.join(work, CALLER), { force: true });
}
