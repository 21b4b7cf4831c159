// `SCRIPT.lock`: each package manager's own pins, and what they were resolved from.
import fs from 'node:fs';
import { PolyrunError } from '../model/errors.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Job, LockedSet, Pins, Stage } from '../model/plan.js';
import type { Script } from '../model/script.js';
import { isLockGoal } from '../model/settings.js';
import { attempt } from '../util/files.js';
import { quote } from '../util/shell.js';
import { isTable } from '../util/table.js';
import { decode } from '../util/text.js';

const VERSION = 1;
const MARK = 'polyrun-lock';

export function lockPathOf(script: Script): string {
  return `${script.path}.lock`;
}

/** Texts are stored as lists of lines, so that a change shows well in a diff. */
export function formatLock(sets: LockedSet[]): string {
  const stored = sets.map(({ pins, ...set }) => ({
    ...set,
    pins: Object.fromEntries(Object.entries(pins).map(([name, text]) => [name, text.trimEnd().split('\n')])),
  }));
  return `${JSON.stringify({ [MARK]: VERSION, sets: stored }, null, 2)}\n`;
}

export function isOwnLock(text: string): boolean {
  return text.includes(`"${MARK}"`);
}

function parseLock(text: string, fail: (problem: string, hint?: string) => Error): LockedSet[] {
  if (!isOwnLock(text)) throw fail('was not written by polyrun', 'move it away');
  let lock: { [MARK]: unknown; sets: { language: string; requested: unknown; pins: Record<string, string[]> }[] };
  try {
    lock = JSON.parse(text);
  } catch (error) {
    throw fail(`is damaged: ${(error as Error).message}`);
  }
  if (lock?.[MARK] !== VERSION)
    throw fail(`has version ${lock?.[MARK]}, and this polyrun reads version ${VERSION}`, 'upgrade polyrun');
  if (
    !Array.isArray(lock.sets) ||
    !lock.sets.every((set) => isTable(set?.pins) && Object.values(set.pins).every(Array.isArray))
  )
    throw fail('is damaged');
  return lock.sets.map((set) => ({
    ...set,
    pins: Object.fromEntries(Object.entries(set.pins).map(([name, lines]) => [name, `${lines.join('\n')}\n`])),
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

export interface Installation extends Pick<Stage, 'blame'> {
  language: string;
  /** What the manifest asks for, as it is written there. */
  requested: unknown;
  /** The files that a set of pins must have. */
  pinFiles: string[];
  /** With `isLocking` the job resolves for a lock file, and `pins` are only where it starts from. */
  job(pins: Pins | undefined, isLocking: boolean): Job;
  /** Reads the lock file of another tool. */
  adopt?(text: string): Pins | undefined;
}

/** The stage that installs a script's dependencies, as its lock file has them if there is one. */
export function dependencyStage({ script, goal }: ParsedScript, installation: Installation): Stage {
  const { language, blame } = installation;
  const isLocking = isLockGoal(goal);
  const requested = canonical(installation.requested);
  const file = lockPathOf(script);
  const bytes = attempt(() => fs.readFileSync(file));
  const fail = (problem: string, hint = `run: polyrun lock --force ${quote(script.invoked)}`): Error =>
    new PolyrunError(`${file} ${problem}`, { hint });
  const text = bytes && goal !== 'lock-afresh' ? decode(bytes).text : undefined;
  let pins = text === undefined || isOwnLock(text) ? undefined : installation.adopt?.(text);
  let isMatched = false;
  if (text !== undefined && !pins) {
    const sets = parseLock(text, fail).filter((set) => set.language === language);
    const match = sets.find((set) => JSON.stringify(set.requested) === JSON.stringify(requested));
    if (!match && !isLocking)
      throw fail(
        'no longer matches the dependencies that are asked for',
        `lock them again: polyrun lock ${quote(script.invoked)}`,
      );
    isMatched = match !== undefined;
    pins = (match ?? sets[0])?.pins;
    if (pins && installation.pinFiles.some((name) => pins?.[name] === undefined)) throw fail('is damaged');
  }
  const job = installation.job(pins, isLocking);
  // A key of its own, so that resolving afresh leaves alone the set that other scripts use.
  if (isLocking) job.env = { ...job.env, POLYRUN_LOCKING: '1' };
  return { name: 'deps', job, blame, lock: { file, bytes, language, requested, pins, isMatched } };
}
