// Turns what a job read into the inputs of its seal, and finds those that changed while it ran.
import path from 'node:path';
import type { Seal } from '../cache/entry.js';
import { captureFile, changedSince, entryChangedSince } from '../cache/file-state.js';
import type { Pattern } from '../cache/listing.js';
import { listFiles } from '../cache/listing.js';
import type { Kind } from '../cache/lookups.js';
import { hashNames, kindAt, linkTarget } from '../cache/lookups.js';
import { enforceLimit } from '../model/limits.js';
import { beside, foldersUpFrom, statOf } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import type { JobContext } from './context.js';
import { SwapFinder } from './swaps.js';

type SealedInputs = Pick<
  Seal,
  'location' | 'inputs' | 'lookups' | 'lookupsBeside' | 'listings' | 'links' | 'patterns' | 'listed' | 'disturbedBy'
>;

/** What is known before the first step. */
export interface Before {
  declared: Pattern[];
  /** For each declared file, what is to stay the same. */
  marks: Map<string, unknown>;
  /** Of the script's folder and those above it. */
  inodes: Map<string, bigint | undefined>;
}

/** A lasting job may work in the script's folder, and write the same bytes over one of its own inputs. */
function markOf(file: string, { job }: JobContext): unknown {
  return job.lasting ? captureFile(file).hash : stampAt(file);
}

export async function lookBefore(context: JobContext): Promise<Before> {
  const { job, plan, store } = context;
  const declared = job.inputs.map((glob) => ({ folder: plan.base, glob }));
  const { files } = await listFiles(declared, path.dirname(store));
  return {
    declared,
    marks: new Map(files.map((file) => [file, markOf(file, context)])),
    inodes: new Map(foldersUpFrom(plan.base).map((folder) => [folder, statOf(folder)?.ino])),
  };
}

export async function sealInputs(before: Before, context: JobContext): Promise<SealedInputs> {
  const { reported, plan, store } = context;
  const isInput = (file: string): boolean => !isWritten(file, reported.written);
  const patterns = [...before.declared, ...reported.patterns];
  const listed = (await listFiles(patterns, path.dirname(store))).files;
  const rewritten = [...reported.rewritten].filter((file) => statOf(file)?.isFile());
  const read = new Set([...before.marks.keys(), ...listed, ...[...reported.files].filter(isInput), ...rewritten]);
  const looked = [...reported.lookups].filter(([file]) => !read.has(file) && isInput(file));
  const lookedBeside = [...reported.lookupsBeside].filter(([name]) => isInput(beside(plan.base, name)));
  const folders = [...reported.listings].filter(isInput);
  const links = [...reported.links].filter(isInput);
  enforceLimit('inputs', read.size + looked.length + lookedBeside.length + folders.length);

  // Hashed first and then checked for change, so the hash is of what the tools saw.
  const sealed = {
    inputs: [...read].map((file) => captureFile(file)),
    lookups: Object.fromEntries(looked.map(([file]) => [file, kindAt(file)])),
    lookupsBeside: Object.fromEntries(lookedBeside.map(([name]) => [name, kindAt(beside(plan.base, name))])),
    listings: Object.fromEntries(folders.map((folder) => [folder, hashNames(folder)])),
    links: Object.fromEntries(links.map((link) => [link, linkTarget(link)])),
  };
  const swaps = new SwapFinder(context.startNs, before.inodes);
  const hasChanged = (file: string): boolean => isChangedByOthers(file, context);
  const isDisturbed = (file: string): boolean => {
    if (before.marks.has(file)) return before.marks.get(file) !== markOf(file, context);
    if (reported.rewritten.has(file)) return false;
    const inode = reported.inodes.get(file);
    return hasChanged(file) || (inode === undefined ? swaps.isBehindSwap(file) : inode !== statOf(file)?.ino);
  };
  const isOtherwise = ([file, found]: [string, Kind | undefined]): boolean =>
    found === undefined
      ? kindAt(file) === 'file' && (hasChanged(file) || swaps.isBehindSwap(file))
      : found !== kindAt(file);
  const allLooked = [
    ...looked,
    ...lookedBeside.map(([name, found]): [string, Kind | undefined] => [beside(plan.base, name), found]),
  ];
  return {
    ...sealed,
    location: read.size + patterns.length + folders.length + links.length > 0 ? plan.base : undefined,
    patterns,
    listed,
    disturbedBy: [
      ...[...read].filter(isDisturbed),
      ...allLooked.filter(isOtherwise).map(([file]) => file),
      ...folders.filter(hasChanged),
      ...links.filter((link) => entryChangedSince(link, context.startNs)),
    ],
  };
}

/** Since the job began, and not by one of its steps. */
export function isChangedByOthers(file: string, { reported, startNs }: JobContext): boolean {
  return !reported.touched.has(path.resolve(file)) && changedSince(file, startNs);
}

/** Also what lies in a folder that was made, or was renamed into place. */
export function isWritten(file: string, written: Set<string>): boolean {
  return written.size > 0 && foldersUpFrom(path.resolve(file)).some((each) => written.has(each));
}
