// The user's own libraries. rustc reports none of them, so its flags say where they can be.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isUserFile, noteInput, noteLookup, outsideCache } from '../../build/step-api.js';
import { readText, statOf } from '../../util/files.js';

/** All paths are absolute, and outside the cache. */
export interface LibrarySearch {
  /** Where native libraries are looked for. */
  folders: string[];
  /** Those of `folders` in which crates are looked for too. */
  crateFolders: string[];
  /** Named outright: crates, objects, linker scripts and files of further flags. */
  files: string[];
}

const CRATES = 'lib*.{rlib,rmeta}';
const LIBRARIES = '*.{a,o,so,so.*,dylib,tbd}';
const SEARCH_KIND = /^(native|framework|crate|dependency|all)=/;
/** An option whose value is the next word. */
const PARTED_OPTION = /^(-L|-C|--codegen|--extern)$/;

/** `cwd` is where rustc runs. */
export function librarySearchOf(flags: string[], cwd: string, context: JobContext): LibrarySearch {
  const search: LibrarySearch = { folders: [], crateFolders: [], files: [] };
  const add = (list: string[], name: string): void => {
    const file = outsideCache(path.resolve(cwd, name), context);
    if (name !== '' && file !== undefined && isUserFile(file, context)) list.push(file);
  };
  const words = flags.flatMap((flag) => {
    if (!flag.startsWith('@')) return [flag];
    add(search.files, flag.slice(1));
    return (readText(path.resolve(cwd, flag.slice(1))) ?? '').split(/\r?\n/);
  });
  const forLinker: string[] = [];
  for (const option of withJoinedValues(words)) {
    const [, name, value = ''] = /^(-L|--extern=|(?:-C|--codegen=)[\w-]+=)(.*)$/s.exec(option) ?? [];
    if (name === '-L') {
      add(search.folders, value.replace(SEARCH_KIND, ''));
      if (!/^(native|framework)=/.test(value)) add(search.crateFolders, value.replace(SEARCH_KIND, ''));
    } else if (name === '--extern=') add(search.files, /=(.*)/s.exec(value)?.[1] ?? '');
    else if (/link[-_]arg=$/.test(name ?? '')) forLinker.push(value);
    else if (/link[-_]args=$/.test(name ?? '')) forLinker.push(...value.split(/\s+/));
    else if (/(linker|profile[-_]use)=$/.test(name ?? '') && value.includes('/')) add(search.files, value);
  }
  const linkerWords = forLinker.flatMap((word) => (word.startsWith('-Wl,') ? word.split(',').slice(1) : [word]));
  for (const word of withJoinedValues(linkerWords)) {
    const name = word.replace(/^(-T|@|--?[\w-]+=)/, '');
    if (word.startsWith('-L')) add(search.folders, word.slice('-L'.length));
    else if (!/^--?Map=/.test(word) && statOf(path.resolve(cwd, name))?.isFile()) add(search.files, name);
  }
  for (const folder of (context.env.LIBRARY_PATH ?? '').split(':')) add(search.folders, folder);
  return search;
}

function withJoinedValues(words: string[]): string[] {
  const joined: string[] = [];
  for (const word of words) {
    const last = joined.at(-1) ?? '';
    if (PARTED_OPTION.test(last)) joined[joined.length - 1] = last + (last.startsWith('--') ? '=' : '') + word;
    else joined.push(word);
  }
  return joined;
}

/** By content if it is a file, and otherwise by what is there. */
export function noteCandidate(file: string, context: JobContext): void {
  if (statOf(file)?.isFile()) noteInput(file, context);
  else noteLookup(file, context);
}

/** Unless the build was observed, any library in a searched folder may be one that was linked. */
export function noteLibraries(search: LibrarySearch, isObserved: boolean, context: JobContext): void {
  const { patterns, variables } = context.reported;
  variables.add('LIBRARY_PATH');
  for (const file of search.files) noteCandidate(file, context);
  // rustc picks a crate from the folder's listing, so no lookup shows which names would have counted.
  for (const folder of new Set(search.crateFolders)) patterns.push({ folder, glob: CRATES });
  if (!isObserved) for (const folder of new Set(search.folders)) patterns.push({ folder, glob: LIBRARIES });
}
