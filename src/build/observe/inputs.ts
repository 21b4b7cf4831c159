// Which of the accesses that were observed are inputs.
import path from 'node:path';
import { changedSince } from '../../cache/file-state.js';
import { kindAt } from '../../cache/lookups.js';
import { isInside, statOf } from '../../util/files.js';
import type { JobContext } from '../context.js';
import { isWritten } from '../inputs.js';
import { noteLookup } from '../reports.js';
import { isUserFile, outsideCache } from '../user-files.js';
import { linksAlong } from './links.js';
import type { Access } from './log.js';

/** These judge a source by its time, and do not open it while they hold its target to be up to date. */
const COMPARES_TIMES = /\/([bg]?make|ninja)$/;

export function noteAccesses(accesses: Access[], context: JobContext): void {
  const { reported, plan, script, env } = context;
  const pathFolders = new Set((env.PATH ?? '').split(':').map((folder) => path.resolve('/', folder)));
  const own = accesses.flatMap((access) => {
    const isMaybeOwn = isInside(access.path, context.store) || isUserFile(access.path, context);
    const file = isMaybeOwn ? outsideCache(access.path, context) : undefined;
    return file !== undefined && isUserFile(file, context) ? [{ ...access, path: file }] : [];
  });
  const read = new Set<string>();
  for (const access of own) {
    const file = path.resolve(access.path);
    if (isFileRead(access) && !isWritten(file, reported.written)) read.add(file);
    noteChange(access, context);
    if (read.has(file) && reported.written.has(file)) reported.rewritten.add(file);
  }
  const compiled = new Set(own.filter(isFileRead).flatMap((access) => stemOf(access.path) ?? []));
  const ranMake = accesses.some(
    (access) => access.operation === 'execute' && access.found === 'file' && COMPARES_TIMES.test(access.path),
  );
  const resolved: string[] = [];
  for (const { operation, path: file, found, inode } of own) {
    // The script is in the key, and the folders above it are there for as long as it is.
    const isGiven = path.resolve(file) === script.path || (operation !== 'list' && isInside(plan.base, file));
    if (isGiven || operation === 'write' || operation === 'touch') continue;
    const isSearch = isAlongPath(file, pathFolders, plan.base);
    // A tool that finds its compiled form of a source up to date reads that in its place, and only stats the source.
    const isUsed = operation !== 'stat' || compiled.has(stemOf(file) ?? '') || (ranMake && !isSearch);
    const isRead = isUsed && found === 'file' && !isSpecial(file);
    // After `cd`, `readlink` or opening a folder, the paths in the log no longer pass through its links.
    if (!isSearch && (found === 'folder' || operation === 'stat') && found !== 'absent') resolved.push(file);
    if (operation === 'list') reported.listings.add(file);
    else if (isRead) {
      reported.files.add(file);
      if (!reported.inodes.has(file)) reported.inodes.set(file, inode);
    } else if (!isSearch) noteLookup(file, context, found);
  }
  for (const link of linksAlong(resolved)) if (isUserFile(link, context)) reported.links.add(link);
}

function isFileRead({ operation, found }: Access): boolean {
  return operation === 'read' && found === 'file';
}

/** The name up to its first dot. Undefined for one without an extension. */
function stemOf(file: string): string | undefined {
  return /^([^.]+)\./.exec(path.basename(file))?.[1];
}

function noteChange({ operation, path: file, found }: Access, { reported, startNs }: JobContext): void {
  const tidy = path.resolve(file);
  if (operation === 'touch' || operation === 'link') reported.touched.add(tidy);
  // Many open a file so that they could write it, and then only read it. And `mkdir` of a folder that is there does nothing.
  const mayWrite =
    operation === 'update' || (operation === 'write' && (found !== 'folder' || kindAt(file) !== 'folder'));
  if (!mayWrite || !changedSince(file, startNs)) return;
  reported.written.add(tidy);
  reported.touched.add(path.dirname(tidy));
}

/** A pipe, a socket or a device, whose content is not its own. */
function isSpecial(file: string): boolean {
  const info = statOf(file);
  return info !== undefined && !info.isFile() && !info.isDirectory();
}

/** A search for a program. PATH is not in the key, so that cron and a shell share one build. */
function isAlongPath(file: string, pathFolders: Set<string>, base: string): boolean {
  const folder = path.dirname(file);
  return folder !== base && (pathFolders.has(folder) || pathFolders.has(file));
}
