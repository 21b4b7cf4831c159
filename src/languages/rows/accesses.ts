// Sorts what a compiler was seen to do into questions about the script's folder, and all else.
import path from 'node:path';
import type { Access, JobContext } from '../../build/step-api.js';
import { isUserFile } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { foldersUpFrom, isInside, readText, realPathOf } from '../../util/files.js';
import type { Copies } from './copies.js';
import type { Habits } from './habits.js';

/** All but `elsewhere` are names in the tree of copies. */
export interface Uses {
  read: Set<string>;
  /** Only looked for, whether or not they were there. */
  sought: Set<string>;
  written: Set<string>;
  /** Folders in which any name may matter. */
  listed: Set<string>;
  /** Folders that were listed only to look names up. */
  indexed: Set<string>;
  elsewhere: Access[];
}

function isRead({ operation, found }: Access): boolean {
  return found === 'file' && ['read', 'execute', 'update', 'link'].includes(operation);
}

/** Making a folder that is there does nothing, and many open a file for update only to read it. */
function isWrite({ operation, found }: Access): boolean {
  return operation === 'write' ? found !== 'folder' : operation === 'update' && found === 'absent';
}

/** The compiler is tracked as a tool, and its standard library is no input wherever it is installed. */
function withoutToolchain(accesses: Access[], { library }: Habits, context: JobContext): Access[] {
  const compiler = context.places[Place.tool('compiler')] as string;
  const marks = library ? accesses.filter((access) => access.found === 'file' && access.path.endsWith(library)) : [];
  const libraries = marks
    .map((mark) => path.resolve('/', mark.path.slice(0, -(library as string).length)))
    .filter((folder) => !isInside(context.plan.base, folder) && !isInside(folder, context.work));
  const own = [...new Set([compiler, realPathOf(compiler) ?? compiler, ...libraries])];
  return accesses.filter((access) => !own.some((each) => isInside(path.resolve(access.path), each)));
}

/** The folders that were listed on the compiler's way to somewhere else. */
function passedFolders(all: Access[], kept: Access[], { climbs, indexes }: Habits, context: JobContext): Set<string> {
  const isInWork = (file: string): boolean => isInside(file, context.work);
  const above = (files: string[]): string[] => files.flatMap((file) => foldersUpFrom(path.dirname(path.resolve(file))));
  if (!climbs) return new Set(indexes ? above([context.work]) : []);
  const filesIn = (accesses: Access[]): string[] => [...new Set(accesses.filter(isRead).map((each) => each.path))];
  const sources = filesIn(kept).filter((file) => isInWork(file) || isUserFile(file, context));
  const mayList = sources.some((file) => new RegExp(climbs.unless, 'i').test(readText(file) ?? ''));
  const passed = above(mayList ? [context.work] : filesIn(all));
  return new Set(passed.filter((folder) => !new RegExp(climbs.except).test(folder)));
}

/** The names under which an indexed folder could have had one of the files that were read. */
function indexedNames(accesses: Access[], extensions: string[], copies: Copies): string[] {
  const names = accesses.filter(isRead).flatMap(({ path: file }) => {
    const { name, ext, base } = path.parse(file);
    const copied = copies.nameOf(file);
    if (copied !== undefined && !copies.isCopied(copied)) return [];
    if (extensions.includes(ext)) return extensions.map((each) => name + each);
    return copied === undefined ? [] : [base];
  });
  return names.flatMap((name) => [name, name.toLowerCase(), name.toUpperCase()]);
}

/** `a/../b` is only found if `a` is there. */
function foldersSteppedOutOf(file: string): string[] {
  return [...file.matchAll(/\/\.\.(?=\/|$)/g)].map(({ index }) => file.slice(0, index));
}

export function sortAccesses(all: Access[], habits: Habits, copies: Copies, context: JobContext): Uses {
  const kept = withoutToolchain(all, habits, context);
  const passed = passedFolders(all, kept, habits, context);
  const listings = new Set(kept.filter((each) => each.operation === 'list').map((each) => path.resolve(each.path)));
  const uses: Uses = {
    read: new Set(),
    sought: new Set(),
    written: new Set(),
    listed: new Set(),
    indexed: new Set(),
    elsewhere: [],
  };
  for (const access of kept) {
    const { operation, found } = access;
    const file = path.resolve(access.path);
    const name = copies.nameOf(file);
    // The folders above the build are there for as long as it is.
    if (operation === 'list' ? passed.has(file) : isInside(context.work, file) || file === '/') continue;
    // Making an index takes a look at each entry.
    if (habits.indexes && operation === 'stat' && found !== 'absent' && listings.has(path.dirname(file))) continue;
    if (name === undefined) {
      uses.elsewhere.push(access);
      continue;
    }
    for (const folder of foldersSteppedOutOf(access.path)) uses.sought.add(copies.nameOf(folder) ?? '.');
    if (operation === 'list') (habits.indexes ? uses.indexed : uses.listed).add(name);
    if (isWrite(access)) uses.written.add(name);
    else (isRead(access) ? uses.read : uses.sought).add(name);
  }
  for (const name of indexedNames(all, habits.indexes ?? [], copies)) {
    for (const folder of uses.indexed) uses.sought.add(path.join(folder, name));
  }
  // A module that it compiled may be written to another folder than the one that has its stale form.
  const compiled = new Set(all.filter(isWrite).map((each) => path.basename(each.path)));
  for (const name of [...uses.read, ...uses.sought]) {
    if (habits.indexes?.includes(path.extname(name)) && compiled.has(path.basename(name))) uses.written.add(name);
    if (uses.read.has(name) || copies.isIgnored(name)) uses.sought.delete(name);
  }
  return uses;
}
