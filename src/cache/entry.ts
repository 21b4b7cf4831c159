// A cache entry: one folder for one build, which counts only while it holds a seal.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, namesIn, readText, realPathOf, uniqueName, writeAtomically } from '../util/files.js';
import type { Stamps } from '../util/stamp.js';
import type { FileState } from './file-state.js';
import { isLockName } from './folder-lock.js';
import { hashText } from './hash.js';
import type { Pattern } from './listing.js';
import type { Kind } from './lookups.js';
import { makeFolder, type Store } from './store.js';

/** Scripts' builds; work that outlives edits; folders that tools change in place; scripts that have no file; what only saves time. */
export const BUCKETS = ['builds', 'stages', 'lasting', 'texts', 'accelerators'] as const;
export type Bucket = (typeof BUCKETS)[number];

/** `<store>/<bucket>/<key>/<id>`. */
export type Entry = string & { readonly brand: 'entry' };

export interface ToolState {
  name: string;
  path: string;
  /** Its program and, behind a version manager, the files that choose it. */
  files: FileState[];
  neededToRun: boolean;
}

/** Version 1 has no such field, and its builds did not record all that they read. */
export const SEAL_VERSION = 2;

/** How a build's inputs are known, beside those that its manifest declares. */
export type Observation = { isObserved: true } | { isObserved: false; reason: string };

export interface Seal {
  version?: number;
  /** Where it was built; a moved entry may hold stale paths. */
  entry: string;
  language?: string;
  builtAt: number;
  /** The script's folder, if the build read something there. */
  location?: string;
  tools: ToolState[];
  variables: Record<string, string | null>;
  inputs: FileState[];
  /** Paths that were only looked for, and what was there. */
  lookups?: Record<string, Kind>;
  /** The same for names that were looked for in the script's folder, wherever that is. */
  lookupsBeside?: Record<string, Kind>;
  /** Folders that were listed, and a hash of their names. */
  listings?: Record<string, string>;
  /** The target of each link that a step resolved. */
  links?: Record<string, string | null>;
  /** Set if a step asked to be observed. */
  observation?: Observation;
  patterns: Pattern[];
  /** The files that `patterns` named. */
  listed: string[];
  /** Files that changed while the build ran: it is good for the run that made it and no other. */
  disturbedBy: string[];
  outputs: (FileState & { executable: boolean })[];
  /** What the program starts faster with, for as long as these files keep their stamps. */
  accelerator?: { folder: string; stamps: Stamps };
  bytes: number;
}

export const entryFile = {
  seal: (entry: Entry): string => path.join(entry, 'seal'),
  /** All that the key is a hash of. */
  identity: (entry: Entry): string => path.join(entry, 'identity.json'),
  /** The scripts that ran it, one JSON string a line. Its modification time is the last use. */
  scripts: (entry: Entry): string => path.join(entry, 'scripts'),
  /** The entries that it needs. */
  needs: (entry: Entry): string => path.join(entry, 'needs'),
  /** In a lasting entry: what earlier builds did. */
  history: (entry: Entry): string => path.join(entry, 'history'),
  /** In a setup folder whose seal has version 1: the values of `build-env` that it is taken to be made with. */
  adopted: (entry: Entry): string => path.join(entry, 'adopted'),
  /** In an accelerator: what it was made with, and the stamps of its files. */
  description: (entry: Entry): string => path.join(entry, 'description'),
  /** What the compiler warned of. */
  warnings: (entry: Entry): string => path.join(entry, 'warnings'),
  /** The observer's log. */
  accesses: (entry: Entry): string => path.join(entry, 'accesses'),
  log: (entry: Entry): string => path.join(entry, 'log'),
  work: (entry: Entry): string => path.join(entry, 'work'),
  mirror: (entry: Entry): string => path.join(entry, 'mirror'),
};

/** Newest first. */
export function entriesUnder(store: Store, bucket: Bucket, key: string): Entry[] {
  const ids = namesIn(path.join(store, bucket, key))
    .sort()
    .reverse();
  return ids.map((id) => path.join(store, bucket, key, id) as Entry);
}

export function allEntries(store: Store, buckets: readonly Bucket[] = BUCKETS): Entry[] {
  return buckets.flatMap((bucket) =>
    namesIn(path.join(store, bucket)).flatMap((key) => (isLockName(key) ? [] : entriesUnder(store, bucket, key))),
  );
}

export function createEntry(store: Store, bucket: Bucket, key: string, id: string = uniqueName()): Entry {
  try {
    return makeFolder(store, bucket, key, id) as Entry;
  } catch {
    // A clean may have taken an empty parent from under the first try, or damage left a file in the way.
    for (const folder of [path.join(store, bucket), path.join(store, bucket, key)])
      attempt(() => fs.unlinkSync(folder));
    return makeFolder(store, bucket, key, id) as Entry;
  }
}

/** Stored JSON starts with a line that holds its hash, so that damage reads as absence. */
export function writeChecked(file: string, value: unknown): void {
  const json = JSON.stringify(value);
  writeAtomically(file, `${hashText(json)}\n${json}`);
}

export function readChecked<T>(file: string): T | undefined {
  const [hash, json] = readText(file)?.split('\n') ?? [];
  return json !== undefined && hash === hashText(json) ? JSON.parse(json) : undefined;
}

export function readSeal(entry: Entry): Seal | undefined {
  const seal = readChecked<Seal>(entryFile.seal(entry));
  if (!seal || seal.entry === entry) return seal;
  // Through a link, the paths in it still hold.
  return realPathOf(seal.entry) === realPathOf(entry) ? seal : undefined;
}

/** No later run takes the entry, by any record; programs that already run from it go on. */
export function unseal(entry: Entry): void {
  if (fs.existsSync(entryFile.seal(entry))) fs.rmSync(entryFile.seal(entry), { force: true, recursive: true });
}

export function scriptsOf(entry: Entry): string[] {
  return (readText(entryFile.scripts(entry)) ?? '').split('\n').flatMap((line) => {
    try {
      return line.startsWith('"') ? [JSON.parse(line) as string] : [];
    } catch {
      return [];
    }
  });
}

export function needsOf(entry: Entry): Entry[] {
  return readChecked<Entry[]>(entryFile.needs(entry)) ?? [];
}

/** Best effort, so that a read-only cache still runs. */
export function noteUse(entry: Entry, script: string): void {
  const file = entryFile.scripts(entry);
  attempt(() => {
    if (scriptsOf(entry).includes(script)) fs.utimesSync(file, new Date(), new Date());
    else fs.appendFileSync(file, `\n${JSON.stringify(script)}`, { mode: 0o600 });
  });
}

export function lastUseOf(entry: Entry): number {
  return (attempt(() => fs.statSync(entryFile.scripts(entry))) ?? attempt(() => fs.statSync(entry)))?.mtimeMs ?? 0;
}
