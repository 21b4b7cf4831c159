// Reads what the helper says of a compilation.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, noteInput, noteLookup, noteLookupBeside } from '../../build/step-api.js';
import { isInside, realPathOf, statOf } from '../../util/files.js';
import { writeError } from '../../util/terminal.js';
import { HELPERS } from './helpers/sources.js';
import { BESIDE, CALLER, type Library } from './options.js';

/**
 * `source` is each source that javac parsed, and `class` each class file or jar that it read on the class path.
 * A `path` counts by its content if it is a file, and a `lookup` only by whether it is there.
 * With `located`, a copy of the script cannot share the build.
 */
type Kind = 'source' | 'class' | 'path' | 'lookup' | 'located' | 'main' | 'package' | 'file-class' | 'ignored';

export interface SearchedPaths {
  classPath: string[];
  argumentFiles: string[];
  libraries: Library[];
}

export function readReport(work: string): (kind: Kind) => string[] {
  const entries = fs.readFileSync(path.join(work, HELPERS, 'report'), 'utf8').split('\0');
  return (kind) => entries.filter((entry) => entry.startsWith(`${kind}=`)).map((entry) => entry.slice(kind.length + 1));
}

interface UserPath {
  /** One from the working folder stays relative, so that each run checks the file that it would use. */
  file: string;
  /** Its name in the script's folder, if it was reached from there. */
  nameBeside?: string;
}

/** Takes a path as javac had it. Undefined for the build folder's own files. */
function userPathOf(given: string, { work, plan }: JobContext): UserPath | undefined {
  const folder = [realPathOf(work) ?? work, work].find((each) => isInside(given, each));
  const name = folder ? given.slice(folder.length + 1) : given;
  if (path.isAbsolute(name)) return { file: name };
  const [link, ...parts] = name.split('/').filter((part) => part !== '.');
  const rest = parts.join('/') || '.';
  if (link === BESIDE) return { file: path.join(plan.base, rest), nameBeside: rest };
  return link === CALLER ? { file: rest } : undefined;
}

function noteSought({ file, nameBeside }: UserPath, context: JobContext): void {
  // These are there for as long as the script can be run.
  if ((nameBeside ?? file).split('/').every((part) => part === '.' || part === '..')) return;
  if (nameBeside) noteLookupBeside(nameBeside, context);
  else noteLookup(file, context);
}

function notePath(found: UserPath, context: JobContext): void {
  if (statOf(found.file)?.isFile()) noteInput(found.file, context);
  else noteSought(found, context);
}

export function noteJavaInputs({ classPath, argumentFiles, libraries }: SearchedPaths, context: JobContext): void {
  const { work, reported, script } = context;
  const valuesOf = readReport(work);
  const pathsOf = (kind: Kind): UserPath[] => valuesOf(kind).flatMap((given) => userPathOf(given, context) ?? []);
  for (const { file } of [...pathsOf('source'), ...pathsOf('class')]) noteInput(file, context);
  for (const each of pathsOf('path')) notePath(each, context);
  for (const each of pathsOf('lookup')) noteSought(each, context);
  if (valuesOf('located').length > 0) noteInput(script.path, context);
  for (const file of argumentFiles) noteInput(file, context);
  for (const entry of classPath.filter((each) => path.basename(each) === '*')) {
    const folder = userPathOf(entry, context)?.file ?? entry;
    reported.patterns.push({ folder: path.dirname(folder), glob: '*.{jar,JAR}' });
  }
  for (const { entry, glob } of libraries) {
    const library = userPathOf(entry, context);
    if (!library) continue;
    notePath(library, context);
    if (statOf(library.file)?.isDirectory()) reported.patterns.push({ folder: library.file, glob });
  }
  for (const words of valuesOf('ignored'))
    writeError(`polyrun: ${script.invoked}:1: '${words}' in the shebang is ignored, as the JDK is older\n`);
  fs.rmSync(path.join(work, CALLER), { force: true });
}
