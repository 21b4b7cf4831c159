// An incremental compiler keeps its work only while every path stays the same, and each build has a folder of its own.
// So a script that is being edited is compiled in one place inside its accelerator, and the result is moved out.
import fs from 'node:fs';
import path from 'node:path';
import type { Accelerator } from '../cache/accelerator.js';
import { type Entry, entryFile } from '../cache/entry.js';
import { changedSince } from '../cache/file-state.js';
import { PolyrunError } from '../model/errors.js';
import { Place, PROGRAM } from '../model/plan.js';
import { attempt, namesIn, readText, realPathOf, removeTree, uniqueName } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import { acceleratorFor, isBeingEdited, scriptName } from './accelerate.js';
import { type JobContext, ObservingFailed } from './context.js';

type RunAt = (site: Entry, incremental: NonNullable<JobContext['incremental']>) => Promise<JobContext>;

/** Returns what `runAt` did, with its files now in the job's own folder. Undefined if the job is yet to be run plainly. */
export async function runIncrementally(context: JobContext, runAt: RunAt): Promise<JobContext | undefined> {
  const tools = context.job.tools.map(({ name }) => stampAt(context.places[Place.tool(name)] ?? ''));
  const accelerator = acceleratorFor(context, `incremental ${scriptName(context)}`, tools);
  const isEdited = isBeingEdited(context);
  if (!accelerator || !(isEdited || fs.existsSync(accelerator.entry))) return undefined;
  const release = await accelerator.tryLock();
  if (!release) return undefined;
  try {
    const name = keptName(accelerator) ?? (isEdited && accelerator.clear() ? uniqueName() : undefined);
    return name === undefined ? undefined : await runIn(name, accelerator, context, runAt);
  } finally {
    release();
  }
}

/**
 * The kept work and its site have one name. A site that is still there is that of a build which was killed, and whose
 * compiler may yet write into it, so that name is given up.
 */
function keptName(accelerator: Accelerator): string | undefined {
  const [name] = accelerator.find() ? namesIn(accelerator.folder) : [];
  return name === undefined || fs.existsSync(path.join(accelerator.entry, name)) ? undefined : name;
}

async function runIn(
  name: string,
  accelerator: Accelerator,
  context: JobContext,
  runAt: RunAt,
): Promise<JobContext | undefined> {
  const site = path.join(accelerator.entry, name) as Entry;
  const incremental = { folder: path.join(accelerator.folder, name), isTrusted: true };
  const keep = (): void => {
    attempt(() => dropUnused(incremental.folder, context));
    accelerator.seal();
  };
  try {
    fs.mkdirSync(site);
    const done = await runAt(site, incremental);
    if (!incremental.isTrusted || knowsItsPlace(done)) {
      accelerator.reject();
      return undefined;
    }
    fs.renameSync(done.work, context.work);
    keep();
    return done;
  } catch (error) {
    if (error instanceof ObservingFailed) throw error;
    if (!isScriptsFault(error, site, context)) {
      accelerator.clear();
      return undefined;
    }
    keep();
    throw error;
  } finally {
    attempt(() => removeTree(site));
  }
}

/** The compiler starts another folder whenever the package's version or dependencies change, and removes none. */
function dropUnused(folder: string, { startNs }: JobContext): void {
  const all = namesIn(folder).map((name) => path.join(folder, name));
  const unused = all.filter((each) => !changedSince(each, startNs));
  if (unused.length < all.length) for (const each of unused) removeTree(each);
}

/** Whether the program was told where it was compiled. */
function knowsItsPlace({ entry, work, env, reported }: JobContext): boolean {
  const program = fs.readFileSync(path.join(work, PROGRAM));
  const texts = [program, ...[...reported.variables].map((name) => env[name] ?? '')];
  return [entry, realPathOf(entry) ?? entry].some((place) => texts.some((text) => text.includes(place)));
}

function isScriptsFault(error: unknown, site: Entry, { job }: JobContext): boolean {
  const log = readText(entryFile.log(site));
  if (!(error instanceof PolyrunError) || !error.details.status || log === undefined) return false;
  return !new RegExp(job.incremental?.troubles ?? '').test(log);
}
