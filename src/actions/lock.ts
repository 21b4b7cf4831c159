// Resolves a script's dependencies, and writes its lock file.
import type { BuildRequest } from '../build/context.js';
import { sectionRequests } from '../build/context.js';
import { prepareStage } from '../build/prepare.js';
import { entryFile } from '../cache/entry.js';
import { formatLock, isOwnLock, lockPathOf } from '../languages/lock-file.js';
import { recipeNamed } from '../languages/registry.js';
import { asFileError, PolyrunError } from '../model/errors.js';
import type { LockedSet } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { Goal, Options } from '../model/settings.js';
import { isForced, isLockGoal } from '../model/settings.js';
import { readScript } from '../script/find.js';
import { readText, realPathOf, statOf, writeAtomically } from '../util/files.js';
import { requestFor } from './request.js';

/** Runs the dependency stages alone. For a goal that locks, gives their pins. */
export async function resolveDependencies(script: Script, options: Options, goal: Goal): Promise<LockedSet[]> {
  const whole = await requestFor(script, options, goal);
  const sets: LockedSet[] = [];
  try {
    for (const request of whole.manifest.tagLines ? sectionRequests(whole) : [whole]) {
      const set = await resolve(request);
      if (set) sets.push(set);
    }
  } finally {
    whole.progress.end();
  }
  return sets;
}

async function resolve(request: BuildRequest): Promise<LockedSet | undefined> {
  const { plan, settings, goal } = request;
  const stage = plan.stages.find(({ name }) => name === 'deps');
  if (!stage) return undefined;
  const lock = isLockGoal(goal) ? stage.lock : undefined;
  if (lock?.isMatched) return { language: lock.language, requested: lock.requested, pins: lock.pins ?? {} };
  const entry = await prepareStage(request, stage, isForced(settings) || lock !== undefined);
  const ecosystem = await recipeNamed(plan.language ?? '')?.ecosystem?.();
  if (!lock || !ecosystem) return undefined;
  return { language: lock.language, requested: lock.requested, pins: ecosystem.pinsIn(entryFile.work(entry)) };
}

export function hasOwnLock(script: Script): boolean {
  return isOwnLock(readText(lockPathOf(script)) ?? '');
}

export function writeLock(script: Script, sets: LockedSet[]): void {
  const file = realPathOf(lockPathOf(script)) ?? lockPathOf(script);
  try {
    writeAtomically(file, formatLock(sets), Number((statOf(file)?.mode ?? 0o644n) & 0o777n));
  } catch (error) {
    throw asFileError(error, 'write', file);
  }
}

/** Returns the lock file's path. A forced rebuild drops the pins that there are. */
export async function lockScript(word: string, options: Options): Promise<string> {
  const script = readScript(word);
  const file = lockPathOf(script);
  if (statOf(file) && !hasOwnLock(script))
    throw new PolyrunError(`${file} was not written by polyrun`, { hint: 'move it away' });
  const sets = await resolveDependencies(script, options, options.rebuild ? 'lock-afresh' : 'lock');
  if (sets.length === 0)
    throw new PolyrunError(`${script.invoked} has no dependencies to lock`, {
      hint: "libraries from pkg-config are the system's, and are not pinned",
    });
  writeLock(script, sets);
  return file;
}
