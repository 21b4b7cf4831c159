// Says what the next run would do, and why, without building.

import { allEntries, type Entry, entryFile, lastUseOf, scriptsOf } from '../cache/entry.js';
import type { Reason } from '../cache/freshness.js';
import type { Job } from '../model/plan.js';
import { readText } from '../util/files.js';
import type { BuildRequest } from './context.js';
import { sectionRequests } from './context.js';
import type { Identity } from './identity.js';
import { KeyedJob, type Result } from './keyed-job.js';
import { launchOf } from './prepare.js';
import { inParallel, withSectionLaunches } from './sections.js';
import { keyStages } from './stages.js';

export interface DryRun {
  /** The last job that was looked at: the build, or the stage that is missing. */
  keyed: KeyedJob;
  /** The build that the next run would use. */
  result?: Result;
  /** Why there is none. */
  reasons: Reason[];
}

export async function dryRun(request: BuildRequest): Promise<DryRun> {
  const sections = await inParallel(sectionRequests(request), dryRun);
  const unbuilt = sections.flatMap(({ keyed, reasons }) =>
    reasons.map((reason) => ({
      ...reason,
      message: `section ${keyed.request.script.section?.number}: ${reason.message}`,
    })),
  );
  if (unbuilt.length > 0) return { keyed: new KeyedJob(request, request.plan.build, {}, 'sections'), reasons: unbuilt };
  const { job: build, needs: stages } = withSectionLaunches(
    request,
    sections.flatMap(({ keyed, result }) => (result ? [{ entry: result.entry, launch: launchOf(keyed, result) }] : [])),
  );
  for (const { stage, keyed } of await keyStages(request, build, stages)) {
    const { name } = stage;
    const result = await keyed.find();
    if (!result) {
      const own = (await reasonsUnderKey(keyed)) ?? [];
      return { keyed, reasons: [{ kind: 'stage', name, message: `the '${name}' stage has to run` }, ...own] };
    }
    stages[name] = result.entry;
  }
  const keyed = new KeyedJob(request, build, stages);
  const result = await keyed.find();
  return { keyed, result, reasons: result ? [] : ((await reasonsUnderKey(keyed)) ?? reasonsForNewKey(keyed)) };
}

/** What is wrong with the entry that this script used last, among those that have the right key. */
async function reasonsUnderKey(keyed: KeyedJob): Promise<Reason[] | undefined> {
  const entry = lastUsedBy(keyed, keyed.entries()) ?? keyed.entries()[0];
  // A lasting folder has one key for every version of its script.
  if (entry && keyed.job.lasting && readText(entryFile.identity(entry)) !== keyed.identity)
    return [{ kind: 'script', name: keyed.request.script.path, message: 'the script changed' }];
  return entry && (await keyed.check(entry)).reasons;
}

function lastUsedBy({ request }: KeyedJob, entries: Entry[]): Entry | undefined {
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
function reasonsForNewKey(keyed: KeyedJob): Reason[] {
  if (keyed.request.script.section) return [{ kind: 'new', message: 'it has not been built as it is now' }];
  const last = lastUsedBy(keyed, allEntries(keyed.store, ['builds']));
  const then = last && readIdentity(last);
  if (!then?.job?.files) return [{ kind: 'new', message: 'it has not been built' }];
  const now: Identity = JSON.parse(keyed.identity);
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
    reasons.push({ kind: 'script', name: keyed.request.script.path, message: 'the script changed' });
  if (differs(({ stages }) => stages))
    reasons.push({ kind: 'stage', message: 'its setup or dependencies were made anew' });
  return reasons.length > 0 ? reasons : [{ kind: 'commands', message: 'the options, commands or platform changed' }];
}
