// Resolves a script's dependencies, and writes its lock file.
import type { BuildRequest } from '../build/context.js';
import { prepareStage } from '../build/prepare.js';
import { entryFile } from '../cache/entry.js';
import { openStore } from '../cache/open.js';
import { formatLock, isOwnLock, lockPathOf } from '../languages/lock-file.js';
import { recipeNamed } from '../languages/registry.js';
import { asFileError, PolyrunError } from '../model/errors.js';
import type { LockedSet } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { withLoaded } from '../script/load.js';
import { readText, realPathOf, statOf, writeAtomically } from '../util/files.js';

/** Runs the dependency stages alone. With `options.locking`, gives their pins. */
export async function resolveDependencies(script: Script, options: Options): Promise<LockedSet[]> {
  return withLoaded(await openStore(), script, { ...options, isResolving: true }, async (loaded) => {
    const sets: LockedSet[] = [];
    for (const request of loaded.sections ?? [loaded]) {
      const set = await (request.locating?.(() => resolve(request)) ?? resolve(request));
      if (set) sets.push(set);
    }
    return sets;
  });
}

async function resolve(request: BuildRequest): Promise<LockedSet | undefined> {
  const { plan, options } = request;
  const stage = plan.stages.find(({ name }) => name === 'deps');
  if (!stage) return undefined;
  const { lock } = stage;
  if (options.locking && lock?.isMatched)
    return { language: lock.language, requested: lock.requested, pins: lock.pins ?? {} };
  const entry = await prepareStage(
    { ...request, options: { ...options, force: options.force || Boolean(options.locking && lock) } },
    stage,
  );
  const ecosystem = await recipeNamed(plan.language ?? '')?.ecosystem?.();
  if (!options.locking || !lock || !ecosystem) return undefined;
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

export async function lockScript(script: Script, options: Options): Promise<string> {
  const file = lockPathOf(script);
  if (statOf(file) && !hasOwnLock(script))
    throw new PolyrunError(`${file} was not written by polyrun`, { hint: 'move it away' });
  const sets = await resolveDependencies(script, { ...options, locking: options.force ? 'afresh' : 'keeping' });
  if (sets.length === 0)
    throw new PolyrunError(`${script.invoked} has no dependencies to lock`, {
      hint: "libraries from pkg-config are the system's, and are not pinned",
    });
  writeLock(script, sets);
  return file;
}
