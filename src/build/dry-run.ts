// Says what the next run would do, and why, without building.

import { allEntries, type Entry, entryFile, lastUseOf, scriptsOf } from '../cache/entry.js';
import type { Reason } from '../cache/freshness.js';
import type { Job } from '../model/plan.js';
import { readText } from '../util/files.js';
import type { Request } from './context.js';
import type { Identity } from './identity.js';
import { type Result, Task } from './keyed-job.js';
import { launchOf } from './prepare.js';
import { inParallel, withParts } from './sections.js';

export interface Outlook {
  /** The last job that was looked at: the build, or the stage that is missing. */
  task: Task;
  /** The build that the next run would use. */
  result?: Result;
  /** Why there is none. */
  reasons: Reason[];
}

export async function lookAhead(request: Request): Promise<Outlook> {
  const parts = await inParallel(request.parts ?? [], lookAhead);
  const unbuilt = parts.flatMap(({ task, reasons }) =>
    reasons.map((reason) => ({ ...reason, message: `section ${task.request.script.part?.number}: ${reason.message}` })),
  );
  if (unbuilt.length > 0) return { task: new Task(request, request.plan.build, {}, 'sections'), reasons: unbuilt };
  const { job: build, needs: stages } = withParts(
    request,
    parts.flatMap(({ task, result }) => (result ? [{ entry: result.entry, launch: launchOf(task, result) }] : [])),
  );
  for (const { name, job } of request.plan.stages) {
    const task = new Task(request, job, {}, name);
    const result = await task.find();
    if (!result) {
      const own = (await reasonsUnderKey(task)) ?? [];
      return { task, reasons: [{ kind: 'stage', name, message: `the '${name}' stage has to run` }, ...own] };
    }
    stages[name] = result.entry;
  }
  const task = new Task(request, build, stages);
  const result = await task.find();
  return { task, result, reasons: result ? [] : ((await reasonsUnderKey(task)) ?? reasonsForNewKey(task)) };
}

/** What is wrong with the entry that this script used last, among those that have the right key. */
async function reasonsUnderKey(task: Task): Promise<Reason[] | undefined> {
  const entry = lastUsedBy(task, task.entries()) ?? task.entries()[0];
  // A lasting folder has one key for every version of its script.
  if (entry && task.job.lasting && readText(entryFile.identity(entry)) !== task.identity)
    return [{ kind: 'script', name: task.request.script.path, message: 'the script changed' }];
  return entry && (await task.judge(entry)).reasons;
}

function lastUsedBy({ request }: Task, entries: Entry[]): Entry | undefined {
  const own = entries.filter((entry) => scriptsOf(entry).includes(request.script.path));
  return own.sort((a, b) => lastUseOf(b) - lastUseOf(a))[0];
}

function readIdentity(entry: Entry): Identity | undefined {
  try {
    return JSON.parse(readText(entryFile.identity(entry)) ?? '');
  } catch {
    return undefined;
  }
}

/** How this key differs from that of the script's last build. */
function reasonsForNewKey(task: Task): Reason[] {
  if (task.request.script.part) return [{ kind: 'new', message: 'it has not been built as it is now' }];
  const last = lastUsedBy(task, allEntries(task.store, ['builds']));
  const then = last && readIdentity(last);
  if (!then?.job?.files) return [{ kind: 'new', message: 'it has not been built' }];
  const now: Identity = JSON.parse(task.identity);
  const differs = (pick: (identity: Identity) => unknown): boolean =>
    JSON.stringify(pick(then)) !== JSON.stringify(pick(now));
  const sourceOf = ({ files, source }: Job): unknown => files.find((file) => file.path === source);
  const reasons: Reason[] = [];
  for (const name of Object.keys(now.variables)) {
    if (name in then.variables && differs(({ variables }) => variables[name])) {
      reasons.push({ kind: 'variable', name, message: `the variable ${name} changed` });
    }
  }
  if (differs(({ job }) => sourceOf(job)))
    reasons.push({ kind: 'script', name: task.request.script.path, message: 'the script changed' });
  if (differs(({ stages }) => stages))
    reasons.push({ kind: 'stage', message: 'its setup or dependencies were made anew' });
  return reasons.length > 0 ? reasons : [{ kind: 'commands', message: 'the options, commands or platform changed' }];
}
