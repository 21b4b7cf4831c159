// Resolves a script's dependencies, and writes its lock file.
import type { BuildRequest } from '../build/context.js';
import { sectionRequests } from '../build/context.js';
import { prepareStage } from '../build/prepare.js';
import { entryFile } from '../cache/entry.js';
import { formatLock, isOwnLock, lockPathOf, requireNoSurplus, requireSameHashes } from '../languages/lock-file.js';
import { recipeNamed } from '../languages/registry.js';
import { asFileError, Exit, PolyrunError } from '../model/errors.js';
import type { LockedSet, Stage } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { Goal, Options } from '../model/settings.js';
import { isForced, isLockGoal } from '../model/settings.js';
import { findFile } from '../script/find.js';
import { readText, realPathOf, statOf, writeAtomically } from '../util/files.js';
import { quote } from '../util/shell.js';
import { decode, lineEndOf } from '../util/text.js';
import { withEmbeddedLock } from './dependencies/embedded-lock.js';
import { requestFor } from './request.js';
import { rewriteScript } from './rewrite.js';

/** A script, or a section of one, whose dependencies have been resolved. */
export interface Resolved {
  request: BuildRequest;
  stage: Stage;
  /** The finished stage's folder. Missing where the lock file's pins had only to be kept. */
  folder?: string;
}

/** Runs the dependency stages alone. */
export async function resolveDependencies(script: Script, options: Options, goal: Goal): Promise<Resolved[]> {
  const whole = await requestFor(script, options, goal);
  const resolved: Resolved[] = [];
  try {
    for (const request of whole.manifest.tagLines ? sectionRequests(whole) : [whole]) {
      const stage = request.plan.stages.find(({ name }) => name === 'deps');
      if (stage) resolved.push({ request, stage, folder: await resolve(request, stage) });
    }
  } finally {
    whole.progress.end();
  }
  return resolved;
}

async function resolve(request: BuildRequest, stage: Stage): Promise<string | undefined> {
  const { settings, goal } = request;
  if (stage.lock?.isSettled && goal === 'lock') return undefined;
  return entryFile.work(await prepareStage(request, stage, isForced(settings) || isLockGoal(goal)));
}

/** `resolved` must come from a goal that locks. */
export async function lockText(resolved: Resolved[]): Promise<string> {
  const sets: LockedSet[] = [];
  for (const { request, stage, folder } of resolved) {
    const ecosystem = await recipeNamed(request.plan.language ?? '')?.ecosystem?.();
    if (!stage.lock || !ecosystem) continue;
    const { language, requested, pins = {} } = stage.lock;
    const set = { language, requested, pins: folder === undefined ? pins : ecosystem.pinsIn(folder) };
    const { hashesIn } = ecosystem;
    const { script } = request;
    if (hashesIn) requireSameHashes(script, hashesIn(pins, script), hashesIn(set.pins, script));
    const shared = ecosystem.sharedLock?.(set, request);
    if (shared !== undefined) return shared;
    sets.push(set);
  }
  return formatLock(sets);
}

/** Whether polyrun wrote the file, or reads it when it runs the script. */
export async function hasLock(script: Script, options: Options): Promise<boolean> {
  const text = readText(lockPathOf(script));
  if (text === undefined || isOwnLock(text)) return text !== undefined;
  const { plan } = await requestFor(script, options, 'lock');
  return plan.stages.some(({ lock }) => lock?.bytes);
}

/** Says whether that changed the file. */
export function writeLock(script: Script, text: string): boolean {
  const file = realPathOf(lockPathOf(script)) ?? lockPathOf(script);
  const old = readText(file);
  const written = old === undefined ? text : text.replaceAll('\n', lineEndOf(old));
  if (written === old) return false;
  try {
    writeAtomically(file, written, Number((statOf(file)?.mode ?? 0o644n) & 0o777n));
    return true;
  } catch (error) {
    throw asFileError(error, 'write', file);
  }
}

function nothingToLock(script: Script): PolyrunError {
  return new PolyrunError(`${script.invoked} has no dependencies that can be locked`, {
    hint: "libraries from pkg-config are the system's, and are not pinned",
  });
}

/** Returns the lock file's path. A forced rebuild drops the pins that there are. */
export async function lockScript(word: string, options: Options): Promise<string> {
  const script = findFile(word).script;
  const resolved = await resolveDependencies(script, options, options.rebuild ? 'lock-afresh' : 'lock');
  const embedded = withEmbeddedLock(resolved);
  if (embedded !== undefined) {
    rewriteScript(script, embedded);
    return script.invoked;
  }
  const isLockable = resolved.some(({ stage }) => stage.lock);
  if (!isLockable && !isOwnLock(readText(lockPathOf(script)) ?? '')) throw nothingToLock(script);
  writeLock(script, await lockText(resolved));
  return lockPathOf(script);
}

/** Returns the lock file's path if it is up to date, and undefined if the script needs none. */
export async function checkLock(word: string, options: Options): Promise<string | undefined> {
  const script = findFile(word).script;
  const file = lockPathOf(script);
  try {
    if (!statOf(file)) {
      const whole = await requestFor(script, options, 'check-lock');
      if (whole.manifest.gorun?.['go.mod'] !== undefined) return await checkEmbeddedLock(script, options);
      const stages = [whole, ...whole.sections].flatMap(({ plan }) => plan.stages);
      if (stages.some(({ lock }) => lock)) throw missingLock(script);
      return undefined;
    }
    const locks = (await resolveDependencies(script, options, 'check-lock')).flatMap(({ stage }) => stage.lock ?? []);
    requireNoSurplus(script, locks);
    return file;
  } catch (error) {
    if (error instanceof PolyrunError && error.details.isLockOutdated) error.details.exit = Exit.checkFailed;
    throw error;
  }
}

async function checkEmbeddedLock(script: Script, options: Options): Promise<string> {
  const text = withEmbeddedLock(await resolveDependencies(script, options, 'check-lock'));
  if (text === decode(script.bytes).text) return script.invoked;
  throw new PolyrunError(`the go.mod and go.sum in ${script.invoked} do not pin all that it needs`, {
    hint: `run: polyrun lock ${quote(script.invoked)}`,
    isLockOutdated: true,
  });
}

function missingLock(script: Script): PolyrunError {
  return new PolyrunError(`${lockPathOf(script)} is missing`, {
    hint: `run: polyrun lock ${quote(script.invoked)}`,
    isLockOutdated: true,
  });
}
