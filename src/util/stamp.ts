// A stamp is what `stat` says of a file: while it stays the same, the file has not been written.
import type fs from 'node:fs';
import { statOf } from './files.js';

export function stampOf(info: fs.BigIntStats): string {
  return [info.dev, info.ino, info.size, info.mtimeNs, info.ctimeNs].join(' ');
}

export function stampAt(file: string): string | undefined {
  const info = statOf(file);
  return info && stampOf(info);
}

/** Path to stamp, which is null for a missing file. */
export type Stamps = Record<string, string | null>;

export function stampsOf(files: string[]): Stamps {
  return Object.fromEntries(files.map((file) => [file, stampAt(file) ?? null]));
}

export function stampsHold(stamps: Stamps): boolean {
  return Object.entries(stamps).every(([file, stamp]) => stamp === (stampAt(file) ?? null));
}
