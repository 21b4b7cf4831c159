// Notes the paths that a search along folders tries.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isUserFile, noteInput, noteLookup, noteLookupBeside } from '../../build/step-api.js';
import { beside, isInside, readText, realPathOf, statOf } from '../../util/files.js';
import { FOLDER_OPTIONS, unwrapped, valuesOf } from './arguments.js';
import type { Compilation } from './compilation.js';
import { expandResponseFiles } from './response-files.js';

export function noteRead(file: string, context: JobContext): void {
  if (isUserFile(file, context)) noteInput(file, context);
}

export function noteSought(file: string, context: JobContext): void {
  if (isUserFile(file, context)) noteLookup(file, context);
}

/** Returns the first candidate that is a file, and notes it with those before it. */
export function noteSearch(candidates: string[], context: JobContext): string | undefined {
  for (const file of candidates) {
    if (statOf(file)?.isFile()) {
      noteRead(file, context);
      return file;
    }
    noteSought(file, context);
  }
  return undefined;
}

/** In the order of the search. `words` are as the linker gets them. */
export function libraryFolders(words: string[], { work, env }: JobContext): string[] {
  const named = [...valuesOf('-L', words), ...valuesOf('--library-path', words)];
  return [...named, ...(env.LIBRARY_PATH?.split(':') ?? [])].map((folder) => beside(work, folder));
}

/** gold lists each folder of libraries in place of trying names, but an unrelated file there is no reason to build. */
export function dropLibraryListings({ options }: Compilation, context: JobContext): boolean {
  const { listings } = context.reported;
  const words = unwrapped(expandResponseFiles(options, context.work).words);
  const folders = new Set(libraryFolders(words, context).map((folder) => path.resolve(folder)));
  const listed = [...listings].filter((folder) => folders.has(path.resolve(folder)));
  for (const folder of listed) listings.delete(folder);
  return listed.length > 0;
}

/** GCC opens a header of a system folder by its real path, which hides a link that may later lead elsewhere. */
export function noteLinkedFolders({ options }: Compilation, context: JobContext): void {
  const { reported, work, env } = context;
  const words = unwrapped(expandResponseFiles(options, work).words);
  const named = ['-isystem', '-idirafter'].flatMap((option) => valuesOf(option, words));
  const inVariables = [env.C_INCLUDE_PATH, env.CPLUS_INCLUDE_PATH].flatMap((value) => value?.split(':') ?? []);
  const read = [...reported.files];
  const folders = [...named, ...inVariables].map((each) => beside(work, each));
  // A link further down was looked at on the way, and is among the lookups.
  for (const link of [...folders, ...reported.lookups.keys()]) {
    const real = realPathOf(link);
    if (real === undefined || real === link) continue;
    for (const file of read) if (isInside(file, real)) noteRead(link + file.slice(real.length), context);
  }
}

/** Makes the lookups in the script's folder relative to it, so that a copy of the script is judged by its own folder. */
export function keepLookupsBeside({ fixedWords }: Compilation, context: JobContext): void {
  const { reported, plan, work, job } = context;
  const prefix = beside(plan.base, '');
  const words = unwrapped(expandResponseFiles(fixedWords, work).words);
  const named = [...words, ...FOLDER_OPTIONS.flatMap((option) => valuesOf(option, words))];
  const fixedFolders = named.filter((each) => path.isAbsolute(each)).map((each) => path.resolve(each));
  const texts = [...words, readText(beside(work, job.source as string)) ?? ''];
  const isFolderNamed = texts.some((text) => text.includes(prefix));
  for (const [file, found] of reported.lookups) {
    if (!file.startsWith(prefix) || reported.files.has(file)) continue;
    noteLookupBeside(file.slice(prefix.length), context, found);
    // A path that was named in full is also tried by a copy.
    const isFixed = isFolderNamed || fixedFolders.some((folder) => isInside(file, folder));
    if (!isFixed) reported.lookups.delete(file);
  }
}
