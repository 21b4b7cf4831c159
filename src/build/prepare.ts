// The one road: a Plan goes in, each of its jobs is found in the cache or built, and an exec comes out.

import fs from 'node:fs';
import path from 'node:path';
import { type Entry, entryFile, noteUse, unseal } from '../cache/entry.js';
import { withLock } from '../cache/lock.js';
import { asCacheError, makeFolder } from '../cache/store.js';
import { pruneIfDue } from '../cache/sweep.js';
import { type Condition, variableAsNow, withoutRepeats, workingFolderAsNow } from '../model/conditions.js';
import { type Launch, wrapped } from '../model/launch.js';
import { locateError } from '../model/locate.js';
import { Place, type Stage } from '../model/plan.js';
import { isForced } from '../model/settings.js';
import { realPathOf } from '../util/files.js';
import { stampsHold } from '../util/stamp.js';
import { writeError } from '../util/terminal.js';
import { withBlame } from './blame.js';
import type { BuildRequest } from './context.js';
import { sectionRequests } from './context.js';
import { KeyedJob, type Result } from './keyed-job.js';
import { fill, fillAll, polyrunVariables } from './places.js';
import { inParallel, withSectionLaunches } from './sections.js';
import { type KeyedStage, keyStages } from './stages.js';
import { warningsOf } from './warnings.js';

export interface Prepared {
  entry: Entry;
  launch: Launch;
  /** Whether anything had to be built. */
  isNew: boolean;
  /** While these hold and the script is unchanged, the same launch is right. */
  conditions: Condition[];
  /** Reads what the compiler warned of, for the script and each of its sections. */
  warnings(): string;
}

export async function prepare(request: BuildRequest): Promise<Prepared> {
  try {
    return await obtainAll(request);
  } catch (error) {
    throw await locateError(error, request.script, request.manifest);
  }
}

async function obtainAll(request: BuildRequest): Promise<Prepared> {
  const { plan, store } = request;
  const isAfresh = isForced(request.settings);
  const sections = await inParallel(sectionRequests(request), prepare);
  const { job, needs } = withSectionLaunches(request, sections);
  const results: Obtained[] = [];
  for (const each of await keyStages(request, job, needs)) {
    const result = await obtainStage(each, isAfresh);
    needs[each.stage.name] = result.entry;
    results.push(result);
  }
  const keyed = new KeyedJob(request, job, needs);
  const result = await obtain(keyed, isAfresh);
  results.push(result);
  const isNew = results.some((each) => each.isNew);
  if (isNew) await pruneIfDue(store, [result.entry]);
  const conditions = [
    ...(plan.reads?.workingFolder ? [workingFolderAsNow()] : []),
    ...(plan.reads?.variables ?? []).map(variableAsNow),
    ...(plan.reads?.absent ?? []).map((file) => ({ kind: 'absent', path: file }) as const),
    ...plan.stages.flatMap(lockConditions),
    ...withoutRepeats(sections.flatMap((section) => section.conditions)),
    ...results.flatMap((each) => each.conditions),
  ];
  const launch = wrapped(launchOf(keyed, result), request.settings.wrapper);
  conditions.push(...acceleratorConditions(result, launch));
  const warnings = (): string =>
    sections.map((each) => each.warnings()).join('') + warningsOf(result.entry, request.script);
  return { entry: result.entry, launch, isNew, conditions, warnings };
}

/** With `isAfresh` it is carried out even if the cache has it. */
export async function prepareStage(request: BuildRequest, stage: Stage, isAfresh: boolean): Promise<Entry> {
  try {
    const keyed = new KeyedJob(request, stage.job, {}, stage.name);
    return (await obtainStage({ stage, keyed }, isAfresh)).entry;
  } catch (error) {
    throw await locateError(error, request.script, request.manifest);
  }
}

/** Undefined unless the cache has it. Looking runs no program. */
export async function findStage(request: BuildRequest, stage: Stage): Promise<Entry | undefined> {
  return (await new KeyedJob(request, stage.job, {}, stage.name).find())?.entry;
}

function lockConditions({ lock }: Stage): Condition[] {
  if (!lock) return [];
  return [lock.bytes ? { kind: 'bytes', path: lock.file, bytes: lock.bytes } : { kind: 'absent', path: lock.file }];
}

type Obtained = Result & { isNew: boolean };

function obtainStage({ stage, keyed }: KeyedStage, isAfresh: boolean): Promise<Obtained> {
  return obtain(keyed, isAfresh).catch((error) => Promise.reject(withBlame(error, stage)));
}

async function obtain(keyed: KeyedJob, isAfresh: boolean): Promise<Obtained> {
  const { progress, script, store } = keyed.request;
  try {
    const cached = isAfresh ? undefined : await keyed.find();
    const result = cached ?? (await build(keyed, isAfresh));
    if (cached) progress.note(`using ${entryFile.work(cached.entry)}`);
    noteUse(result.entry, script.path);
    return { ...result, isNew: !cached };
  } catch (error) {
    throw asCacheError(error, store);
  }
}

async function build(keyed: KeyedJob, isAfresh: boolean): Promise<Result> {
  const { store, progress } = keyed.request;
  const onWait = (): void => progress.begin(`waiting for another run that is ${keyed.label}`);
  return withLock(path.join(makeFolder(store, keyed.bucket), keyed.key), onWait, async () => {
    // Whoever held the lock has probably done the work.
    const earlier = await keyed.find();
    if (earlier && !isAfresh) return earlier;
    for (const warning of keyed.stage ? [] : keyed.request.warnings) writeError(`polyrun: ${warning}\n`);
    progress.begin(keyed.label);
    const { entry, seal } = await (await import('./execute.js')).execute(keyed);
    for (const other of isAfresh ? keyed.entries() : []) {
      if (other !== entry && !(await keyed.check(other)).reasons) unseal(other);
    }
    const freshness = await keyed.check(entry);
    return { entry, seal, conditions: freshness.reasons ? [{ kind: 'unsettled' }] : freshness.conditions };
  });
}

function acceleratorConditions({ seal }: Result, { isAccelerated }: Launch): Condition[] {
  const stamps = Object.entries((isAccelerated && seal.accelerator?.stamps) || {});
  return stamps.map(([path, stamp]) => (stamp === null ? { kind: 'absent', path } : { kind: 'stamp', path, stamp }));
}

function wordsIn(file: string): string[] {
  const lines = fs.readFileSync(file, 'utf8').split('\n').filter(Boolean);
  return lines.map((line) => JSON.parse(line));
}

export function launchOf(keyed: KeyedJob, result: Result): Launch {
  const {
    plan: { run },
    settings,
  } = keyed.request;
  const { accelerator } = result.seal;
  const accelerated = accelerator && stampsHold(accelerator.stamps) ? run.accelerated : undefined;
  const places = { ...keyed.placesWithTools(result), [Place.accelerator]: accelerator?.folder ?? '' };
  const placed = (word: string): string =>
    (word === run.target?.path && realPathOf(fill(word, places))) || fill(word, places);
  const expanded = (word: string): string[] => {
    if (word === run.wordFile) return wordsIn(fill(word.slice(1), places));
    return [word === Place.invoked ? word : placed(word)];
  };
  return {
    program: placed(run.program),
    words: (accelerated ?? run.words).flatMap(expanded),
    isAccelerated: accelerated !== undefined,
    env: { ...settings.env, ...polyrunVariables(places), ...fillAll(run.env, places) },
    pathFirst: run.pathFirst && fill(run.pathFirst, places),
    lastUse: entryFile.scripts(result.entry),
  };
}
