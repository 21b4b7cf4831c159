// What a file held, and whether it still does. Times are only ever compared for equality.
import fs from 'node:fs';
import type { Condition } from '../model/conditions.js';
import { attempt, statOf } from '../util/files.js';
import { stampOf } from '../util/stamp.js';
import { hashBytes, hashFile } from './hash.js';

/** Two writes within one tick of a file system's clock share a stamp; the coarsest tick is FAT's. */
const SETTLE_MS = 2000;
/** An unsettled file up to this size goes into the launch record whole. */
const EMBEDDED_BYTES = 64 * 1024;

export interface FileState {
  path: string;
  /** Of the content; null if there was no such file. */
  hash: string | null;
  /** Present where it may stand in for the content. */
  stamp?: string;
}

function isSettled(info: fs.BigIntStats): boolean {
  const now = Date.now();
  return [info.ctimeMs, info.mtimeMs].every((time) => Math.abs(now - Number(time)) > SETTLE_MS);
}

function contentHash(file: string, info: fs.BigIntStats): string {
  return info.isFile() ? (attempt(() => hashFile(file)) ?? 'unreadable') : 'not a file';
}

/** `isOurs` is for files in the cache, which nothing edits and whose stamp counts at once. */
export function captureFile(file: string, isOurs = false): FileState {
  const info = statOf(file);
  if (!info) return { path: file, hash: null };
  const stamp = isOurs || isSettled(info) ? stampOf(info) : undefined;
  return { path: file, hash: contentHash(file, info), stamp };
}

/** The condition under which the file stays as it was, or how it differs. */
export function compareFile(
  state: FileState,
  { isOurs = false, mayVanish = false } = {},
): Condition | 'changed' | 'removed' | 'added' {
  const { path } = state;
  const info = statOf(path);
  if (!info) {
    if (state.hash === null) return { kind: 'absent', path };
    return mayVanish ? { kind: 'absent', path } : 'removed';
  }
  if (state.hash === null) return 'added';
  const unchanged: Condition = { kind: 'stamp', path, stamp: stampOf(info), mayVanish };
  if (unchanged.stamp === state.stamp) return unchanged;
  if (isOurs || isSettled(info)) return contentHash(path, info) === state.hash ? unchanged : 'changed';
  const bytes = info.isFile() && info.size <= EMBEDDED_BYTES ? attempt(() => fs.readFileSync(path)) : undefined;
  if ((bytes ? hashBytes(bytes) : contentHash(path, info)) !== state.hash) return 'changed';
  return bytes ? { kind: 'bytes', path, bytes } : { kind: 'unsettled' };
}

/** The condition under which a folder keeps its names, or a missing path stays missing. Call it before listing. */
export function watchFolder(path: string): Condition {
  const info = statOf(path);
  if (!info) return { kind: 'absent', path };
  return isSettled(info) ? { kind: 'stamp', path, stamp: stampOf(info) } : { kind: 'unsettled' };
}

/** Whether the file, or the link that names it, changed at or after `startNs`, a change time of the same machine. */
export function changedSince(file: string, startNs: bigint): boolean {
  const info = statOf(file);
  return !info || isStampedSince(info, startNs) || entryChangedSince(file, startNs);
}

/** The same without following a link. */
export function entryChangedSince(file: string, startNs: bigint): boolean {
  const info = attempt(() => fs.lstatSync(file, { bigint: true }));
  return !info || isStampedSince(info, startNs);
}

export function isStampedSince({ ctimeNs }: fs.BigIntStats, startNs: bigint): boolean {
  // Whole seconds betray a coarse clock; a time far ahead is another machine's clock and says nothing.
  const slack = ctimeNs % 1_000_000_000n === 0n ? BigInt(SETTLE_MS) * 1_000_000n : 0n;
  return ctimeNs + slack >= startNs && ctimeNs < BigInt(Date.now() + SETTLE_MS) * 1_000_000n;
}
