// `SCRIPT.lock`: each package manager's own pins, and what they were resolved from.
import fs from 'node:fs';
import { asFileError, PolyrunError } from '../model/errors.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Job, LockedSet, Pins, Plan, Stage, StageLock } from '../model/plan.js';
import type { Script } from '../model/script.js';
import { isLockGoal } from '../model/settings.js';
import { errorCode } from '../util/errno.js';
import { isMissing } from '../util/files.js';
import { quote, quoteAll } from '../util/shell.js';
import { isTable, type Table } from '../util/table.js';
import { decode, shebangOf } from '../util/text.js';

const VERSION = 1;
const MARK = 'polyrun-lock';
export const NO_MATCH = 'no longer matches the dependencies that are asked for';
const MOST_NAMED = 5;

export function lockPathOf(script: Script): string {
  return `${script.path}.lock`;
}

/** Texts are stored as lists of lines, so that a change shows well in a diff. */
export function lockDocument(sets: LockedSet[]): Table {
  const stored = sets.map(({ pins, ...set }) => ({
    ...set,
    pins: Object.fromEntries(Object.entries(pins).map(([name, text]) => [name, text.trimEnd().split('\n')])),
  }));
  return { [MARK]: VERSION, sets: stored };
}

export function formatLock(sets: LockedSet[]): string {
  return `${JSON.stringify(lockDocument(sets), null, 2)}\n`;
}

export function isOwnLock(text: string): boolean {
  return text.includes(`"${MARK}"`);
}

export function damagedLock(script: Script, cause?: string): PolyrunError {
  return new PolyrunError(`${lockPathOf(script)} is damaged${cause ? `: ${cause}` : ''}`, {
    hint: `run: polyrun lock --force ${quote(script.invoked)}`,
  });
}

/** `problem` goes on from the file's name. */
export function outdatedLock(script: Script, problem: string): PolyrunError {
  return new PolyrunError(`${lockPathOf(script)} ${problem}`, {
    hint: `lock them again: polyrun lock ${quote(script.invoked)}`,
    isLockOutdated: true,
  });
}

/** For a package manager that took other versions than the locked ones. Both lists have a text for each package. */
export function requireLocked(script: Script, locked: string[], needed: string[]): void {
  const [had, wanted] = [new Set(locked), new Set(needed)];
  const lacking = [...wanted].filter((each) => !had.has(each));
  const surplus = [...had].filter((each) => !wanted.has(each));
  if (lacking.length > 0) throw outdatedLock(script, `${NO_MATCH}: it lacks ${someOf(lacking)}`);
  if (surplus.length > 0) throw outdatedLock(script, `${NO_MATCH}: nothing needs ${someOf(surplus)}`);
}

type Hashes = Map<string, string | undefined>;

/** A file that is locked keeps its hash until the user asks for a lock made afresh. */
export function requireSameHashes(script: Script, locked: Hashes, found: Hashes): void {
  for (const [file, hash] of found) {
    if (!hash || (locked.get(file) ?? hash) === hash) continue;
    throw new PolyrunError(`${file} does not have the hash that ${lockPathOf(script)} has for it`, {
      hint: 'find out why it changed; if that is harmless, lock again with --force',
    });
  }
}

function someOf(items: string[]): string {
  const more = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function parseJson(text: string, script: Script): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw damagedLock(script, (error as Error).message);
  }
}

function setsIn(document: unknown, script: Script): LockedSet[] {
  const { [MARK]: version, sets } = isTable(document) ? document : ({} as Table);
  if (typeof version !== 'number') throw damagedLock(script, `"${MARK}" must be a number`);
  if (version !== VERSION) {
    const problem = `has version ${version}, and this polyrun reads version ${VERSION}`;
    throw new PolyrunError(`${lockPathOf(script)} ${problem}`, { hint: 'upgrade polyrun' });
  }
  const hasPins = (set: Table): boolean => isTable(set?.pins) && Object.values(set.pins).every(Array.isArray);
  if (!Array.isArray(sets) || !sets.every(hasPins)) throw damagedLock(script);
  return sets.map((set) => ({
    ...set,
    pins: Object.fromEntries(
      Object.entries<string[]>(set.pins).map(([name, lines]) => [name, `${lines.join('\n')}\n`]),
    ),
  }));
}

/** With keys in order, so that rearranging a manifest changes nothing. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(canonical);
  if (!isTable(value)) return typeof value === 'bigint' ? Number(value) : value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, canonical(value[key])]),
  );
}

/** What a lock file holds: polyrun's own document, or pins that only their package manager can hold against a manifest. */
export type LockContent = { document: unknown } | { pins: Pins };

/** Which pins a new lock may not keep. */
export interface Relocking {
  /** Names of packages. */
  upgraded: string[];
  /** What the pins were resolved from. */
  requested?: unknown;
}

export interface Installation extends Pick<Stage, 'blame'> {
  language: string;
  /** What the manifest asks for, as it is written there. */
  requested: unknown;
  /** The files that a set of pins must have. */
  pinFiles: string[];
  /** No local package or platform has a say, so pins for the same list are up to date. */
  dependsOnListAlone?: boolean;
  /** With `isLocking` the job resolves for a lock file, and `pins` are only where it starts from. */
  job(pins: Pins | undefined, isLocking: boolean, relocking: Relocking): Job;
  /** Reads a lock file in the format of another tool, if it is one. */
  readShared?(text: string): LockContent | undefined;
}

/** Whether a dependency in a list may keep the version that is locked for it. */
export function keepsPin(text: string, name: string, { upgraded, requested }: Relocking): boolean {
  return Array.isArray(requested) && requested.includes(text) && !upgraded.includes(name);
}

function contentOf(text: string, script: Script, { readShared }: Installation): LockContent {
  const content = isOwnLock(text) ? { document: parseJson(text, script) } : readShared?.(text);
  if (content) return content;
  throw new PolyrunError(`${lockPathOf(script)} was not written by polyrun`, { hint: 'move it away' });
}

function mismatch({ script, settings, manifest }: ParsedScript): PolyrunError {
  const error = outdatedLock(script, NO_MATCH);
  const added = settings.deps.filter(
    (each) => !manifest.deps.includes(each) && !shebangOf(script.text)?.includes(each),
  );
  if (added.length > 0 && !script.section)
    error.details.hint = `a locked script takes no -d; run: polyrun add ${quoteAll([script.invoked, ...added])}`;
  return error;
}

/** Sets do not say which section they are for, so that of an edited section is known by what it still has in common. */
function closestTo(requested: unknown, sets: LockedSet[]): LockedSet | undefined {
  const wordsOf = (value: unknown): string[] => JSON.stringify(canonical(value) ?? '').match(/[\w./-]+/g) ?? [];
  const wanted = new Set(wordsOf(requested));
  const likeness = (set: LockedSet): number => {
    const had = new Set(wordsOf(set.requested));
    return [...had].filter((word) => wanted.has(word)).length / new Set([...had, ...wanted]).size;
  };
  return sets.toSorted((a, b) => likeness(b) - likeness(a))[0];
}

function lockedSet(text: string, parsed: ParsedScript, installation: Installation): Partial<LockedSet> | undefined {
  const { script, goal } = parsed;
  if (goal === 'lock-afresh' && isOwnLock(text)) return undefined;
  const content = contentOf(text, script, installation);
  if (goal === 'lock-afresh') return undefined;
  if ('pins' in content) return content;
  const sets = setsIn(content.document, script).filter((set) => set.language === installation.language);
  const match = sets.find((set) => isSame(set.requested, installation.requested));
  if (!match && !isLockGoal(goal)) throw mismatch(parsed);
  const set = match ?? closestTo(installation.requested, sets);
  if (set && installation.pinFiles.some((name) => set.pins[name] === undefined)) throw damagedLock(script);
  return set;
}

/** A run looks only for its own set, and so misses one that is left from a section or a list that has gone. */
export function requireNoSurplus(script: Script, locks: StageLock[]): void {
  const text = decode(readLockFile(lockPathOf(script)) ?? Buffer.of()).text;
  const sets = isOwnLock(text) ? setsIn(parseJson(text, script), script) : [];
  const isUsed = (set: LockedSet): boolean =>
    locks.some(({ language, requested }) => language === set.language && isSame(requested, set.requested));
  if (!sets.every(isUsed)) throw outdatedLock(script, NO_MATCH);
}

function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(canonical(one)) === JSON.stringify(canonical(other));
}

/** The stage that installs a script's dependencies, as its lock file has them if there is one. */
export function dependencyStage(parsed: ParsedScript, installation: Installation): Stage {
  const { script, goal } = parsed;
  const { language, blame, dependsOnListAlone = false } = installation;
  const isLocking = isLockGoal(goal);
  const requested = canonical(installation.requested);
  const file = lockPathOf(script);
  const bytes = readLockFile(file);
  const set = bytes && lockedSet(decode(bytes).text, parsed, installation);
  const upgraded = typeof goal === 'object' ? goal.upgrade : [];
  const job = installation.job(set?.pins, isLocking, { upgraded, requested: set?.requested });
  // A key of its own, so that resolving afresh leaves alone the set that other scripts use.
  if (isLocking) job.env = { ...job.env, POLYRUN_LOCKING: '1' };
  const isSettled = dependsOnListAlone && upgraded.length === 0 && isSame(set?.requested, requested);
  return { name: 'deps', job, blame, lock: { file, bytes, language, requested, pins: set?.pins, isSettled } };
}

/** Undefined unless the script has a lock file. */
export function lockedPins({ stages }: Pick<Plan, 'stages'>): Pins | undefined {
  return stages.find(({ lock }) => lock)?.lock?.pins;
}

/** One that is there and cannot be read must not pass for none. */
function readLockFile(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (isMissing(error) || errorCode(error) === 'ENAMETOOLONG') return undefined;
    throw asFileError(error, 'read', file);
  }
}
