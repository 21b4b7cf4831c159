// The one road: a Plan goes in, each of its jobs is found in the cache or built, and an exec comes out.

import path from 'node:path';
import { type Entry, entryFile, noteUse, unseal } from '../cache/entry.js';
import { withLock } from '../cache/lock.js';
import { pruneIfDue } from '../cache/prune.js';
import type { Launch } from '../cache/record.js';
import { asCacheError, makeFolder } from '../cache/store.js';
import { type Condition, variableAsNow, withoutRepeats } from '../model/conditions.js';
import { Place, type Stage } from '../model/plan.js';
import { realPathOf } from '../util/files.js';
import { writeError } from '../util/terminal.js';
import { withBlame } from './blame.js';
import type { Request } from './context.js';
import { type Result, Task } from './keyed-job.js';
import { fill, fillAll, polyrunVariables } from './places.js';
import { inParallel, withParts } from './sections.js';

export interface Prepared {
  entry: Entry;
  launch: Launch;
  /** Whether anything had to be built. */
  isNew: boolean;
  /** While these hold and the script is unchanged, the same launch is right. */
  conditions: Condition[];
}

export async function prepare(request: Request): Promise<Prepared> {
  const { plan, store } = request;
  const parts = await inParallel(request.parts ?? [], (part) => part.locating?.(() => prepare(part)) ?? prepare(part));
  const { job, needs } = withParts(request, parts);
  const results: Obtained[] = [];
  for (const stage of plan.stages) {
    const result = await obtainStage(request, stage);
    needs[stage.name] = result.entry;
    results.push(result);
  }
  const task = new Task(request, job, needs);
  const result = await obtain(task);
  results.push(result);
  const isNew = results.some((each) => each.isNew);
  if (isNew) await pruneIfDue(store, [result.entry]);
  const conditions = [
    ...(plan.reads?.variables ?? []).map(variableAsNow),
    ...(plan.reads?.absent ?? []).map((file) => ({ kind: 'absent', path: file }) as const),
    ...plan.stages.flatMap(lockConditions),
    ...withoutRepeats(parts.flatMap((part) => part.conditions)),
    ...results.flatMap((each) => each.conditions),
  ];
  return { entry: result.entry, launch: launchOf(task, result), isNew, conditions };
}

export async function prepareStage(request: Request, stage: Stage): Promise<Entry> {
  return (await obtainStage(request, stage)).entry;
}

function lockConditions({ lock }: Stage): Condition[] {
  if (!lock) return [];
  return [lock.bytes ? { kind: 'bytes', path: lock.file, bytes: lock.bytes } : { kind: 'absent', path: lock.file }];
}

type Obtained = Result & { isNew: boolean };

function obtainStage(request: Request, stage: Stage): Promise<Obtained> {
  return obtain(new Task(request, stage.job, {}, stage.name)).catch((error) => Promise.reject(withBlame(error, stage)));
}

async function obtain(task: Task): Promise<Obtained> {
  const { options, progress, script, store } = task.request;
  try {
    const cached = options.force ? undefined : await task.find();
    const result = cached ?? (await build(task));
    if (cached) progress.note(`using ${entryFile.work(cached.entry)}`);
    noteUse(result.entry, script.path);
    return { ...result, isNew: !cached };
  } catch (error) {
    throw asCacheError(error, store);
  }
}

async function build(task: Task): Promise<Result> {
  const { store, options, progress } = task.request;
  const onWait = (): void => progress.begin(`waiting for another run that is ${task.label}`);
  return withLock(path.join(makeFolder(store, task.shelf), task.key), onWait, async () => {
    // Whoever held the lock has probably done the work.
    const earlier = await task.find();
    if (earlier && !options.force) return earlier;
    for (const warning of task.stage ? [] : (task.request.warnings ?? [])) writeError(`polyrun: ${warning}\n`);
    progress.begin(task.label);
    const { entry, seal } = await (await import('./execute.js')).execute(task);
    for (const other of options.force ? task.entries() : []) {
      if (other !== entry && !(await task.judge(other)).reasons) unseal(other);
    }
    const verdict = await task.judge(entry);
    return { entry, seal, conditions: verdict.reasons ? [{ kind: 'unsettled' }] : verdict.conditions };
  });
}

export function launchOf(task: Task, result: Result): Launch {
  const { run } = task.request.plan;
  const places = task.placesWithTools(result);
  const placed = (word: string): string =>
    (word === run.target?.path && realPathOf(fill(word, places))) || fill(word, places);
  return {
    program: placed(run.program),
    words: run.words.map((word) => (word === Place.invoked ? word : placed(word))),
    env: { ...polyrunVariables(places), ...fillAll(run.env, places) },
    lastUse: entryFile.scripts(result.entry),
  };
}
