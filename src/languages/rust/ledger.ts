// The shared target folder outlives a build, so what each unit was made from is kept beside it, by content.
import path from 'node:path';
import type { FileState, JobContext, Kind, Pattern, ReportedInputs } from '../../build/step-api.js';
import {
  captureFile,
  compareFile,
  hashNames,
  isChangedByOthers,
  isWritten,
  kindAt,
  listFiles,
  readChecked,
  writeChecked,
} from '../../build/step-api.js';
import { stampAt } from '../../util/stamp.js';

export interface Ledger {
  /** Of the unit's witness. */
  stamp?: string;
  /** The build that ran the unit. */
  madeBy: string;
  /** An input changed meanwhile, so the result serves that build alone. */
  isDisturbed: boolean;
  isObserved: boolean;
  files: FileState[];
  lookups: [path: string, found: Kind][];
  listings: [folder: string, hash: string][];
  patterns: Pattern[];
  /** What the patterns named. */
  listed: string[];
  variables: string[];
}

/** Incremental builds of one script share their folder. */
export function buildId({ entry, startNs }: JobContext): string {
  return `${entry} ${startNs}`;
}

function ledgerFile(witness: string): string {
  return `${witness}.polyrun-inputs`;
}

export async function filesMatching(patterns: Pattern[], { store }: JobContext): Promise<string[]> {
  return (await listFiles(patterns, path.dirname(store))).files;
}

/** Undefined unless it describes the unit's last run. */
export function readLedger(witness: string): Ledger | undefined {
  const ledger = readChecked<Ledger>(ledgerFile(witness));
  return ledger?.stamp === stampAt(witness) ? ledger : undefined;
}

/** `context.reported` has what the unit alone has read. */
export async function writeLedger(witness: string, isObserved: boolean, context: JobContext): Promise<Ledger> {
  const { reported } = context;
  const isInput = (file: string): boolean => !isWritten(file, reported.written);
  const hasChanged = (file: string): boolean => isChangedByOthers(file, context);
  const listed = await filesMatching(reported.patterns, context);
  const read = [...new Set([...reported.files, ...listed])].filter(isInput);
  const looked = [...reported.lookups].filter(([file]) => isInput(file));
  const folders = [...reported.listings].filter(isInput);
  const ledger: Ledger = {
    stamp: stampAt(witness),
    madeBy: buildId(context),
    isObserved,
    files: read.map((file) => captureFile(file)),
    lookups: looked.map(([file, found]) => [file, found ?? kindAt(file)]),
    listings: folders.map((folder) => [folder, hashNames(folder)]),
    patterns: reported.patterns,
    listed,
    variables: [...reported.variables],
    // Checked after the hashes are taken, so that they are of what the tools saw.
    isDisturbed: [...read, ...folders].some(hasChanged),
  };
  writeChecked(ledgerFile(witness), ledger);
  return ledger;
}

export async function isCurrent(ledger: Ledger, context: JobContext): Promise<boolean> {
  return (
    !ledger.isDisturbed &&
    ledger.files.every((file) => typeof compareFile(file) !== 'string') &&
    ledger.lookups.every(([file, found]) => kindAt(file) === found) &&
    ledger.listings.every(([folder, hash]) => hashNames(folder) === hash) &&
    (await filesMatching(ledger.patterns, context)).join('\0') === ledger.listed.join('\0')
  );
}

export function noteLedger(ledger: Ledger, reported: ReportedInputs): void {
  for (const file of ledger.files) reported.files.add(file.path);
  for (const [file, found] of ledger.lookups) reported.lookups.set(file, found);
  for (const [folder] of ledger.listings) reported.listings.add(folder);
  for (const name of ledger.variables) reported.variables.add(name);
  reported.patterns.push(...ledger.patterns);
}
