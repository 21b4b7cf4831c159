// Builds a job in a new entry and seals it with what it read and made.

import fs from 'node:fs';
import path from 'node:path';
import {
  createEntry,
  type Entry,
  entryFile,
  needsOf,
  noteUse,
  SEAL_VERSION,
  type Seal,
  unseal,
  writeChecked,
} from '../cache/entry.js';
import { LASTING_ID } from '../cache/lasting.js';
import { PolyrunError } from '../model/errors.js';
import { Place } from '../model/plan.js';
import { attempt, beside, removeTree, sizeOfTree } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import type { JobContext } from './context.js';
import { noInputs, ObservingFailed } from './context.js';
import { writeFiles } from './files.js';
import { lookBefore, sealInputs } from './inputs.js';
import type { KeyedJob } from './keyed-job.js';
import { keepEarlierInputs, removeDroppedFiles, unlessDone } from './lasting-job.js';
import { captureOutputs, requireProgram } from './outputs.js';
import { runStep } from './steps.js';
import { captureToolsSoon, findTools } from './tools.js';
import { saveWarnings } from './warnings.js';

/** They steer this run of polyrun, not one that a build command starts. */
const NOT_FOR_BUILDS: Record<string, undefined> = {
  POLYRUN_FORCE: undefined,
  POLYRUN_VERBOSE: undefined,
  OLDPWD: undefined,
};

export async function execute(keyed: KeyedJob): Promise<{ entry: Entry; seal: Seal }> {
  try {
    return await executeOnce(keyed);
  } catch (error) {
    if (!(error instanceof ObservingFailed)) throw error;
    keyed.request.progress.note(`starting over without observing: ${error.message}`);
    return executeOnce(keyed, error.message);
  }
}

async function executeOnce(keyed: KeyedJob, cannotObserve?: string): Promise<{ entry: Entry; seal: Seal }> {
  const { lasting } = keyed.job;
  const entry = createEntry(keyed.store, keyed.bucket, keyed.key, lasting && LASTING_ID);
  try {
    unseal(entry);
    const needs = Object.values(keyed.stages);
    if (needs.length > 0) writeChecked(entryFile.needs(entry), needs);
    noteUse(entry, keyed.request.script.path);
    fs.writeFileSync(entryFile.identity(entry), keyed.identity);
    const seal = await runJob(keyed, entry, cannotObserve);
    writeChecked(entryFile.seal(entry), seal);
    return { entry, seal };
  } catch (error) {
    if (lasting) throw error;
    attempt(() => removeTree(entry));
    attempt(() => fs.rmdirSync(path.dirname(entry)));
    throw error;
  }
}

function environmentAt(entry: Entry, keyed: KeyedJob): NodeJS.ProcessEnv {
  const { settings, languages } = keyed.request;
  const offline = settings.offline ? languages.offlineEnv : {};
  return { ...process.env, ...NOT_FOR_BUILDS, ...offline, ...keyed.ownVariables(entry) };
}

async function runJob(keyed: KeyedJob, entry: Entry, cannotObserve: string | undefined): Promise<Seal> {
  const { job, request } = keyed;
  const { script, plan } = request;
  // The file system's own clock, which is the one that stamps inputs.
  const startNs = fs.statSync(entryFile.identity(entry), { bigint: true }).ctimeNs;
  const found = await findTools(job.tools, environmentAt(entry, keyed), request.languages);
  const toolWarnings = new Set<string>();
  const contextAt = (site: Entry): JobContext => ({
    ...request,
    job,
    label: keyed.label,
    entry: site,
    work: entryFile.work(site),
    places: {
      ...keyed.places(site),
      ...Object.fromEntries(found.map(({ tool, path }) => [Place.tool(tool.name), path])),
    },
    env: environmentAt(site, keyed),
    startNs,
    reported: { ...noInputs(), variables: new Set(found.flatMap((tool) => tool.variables)) },
    toolWarnings,
    cannotObserve,
  });
  const context = contextAt(entry);
  const { env, reported } = context;

  const before = await lookBefore(context);
  const capturingTools = captureToolsSoon(found);
  const runAt = (site: Entry, incremental: JobContext['incremental']): Promise<JobContext> =>
    runSteps({ ...contextAt(site), incremental });
  const done = job.incremental && (await (await import('./incremental.js')).runIncrementally(context, runAt));
  if (done) Object.assign(reported, done.reported);
  else await runSteps(context);
  if (!keyed.stage) {
    requireProgram(context);
    saveWarnings(context);
  }

  const { tools, replaced } = await capturingTools;
  const inputs = await sealInputs(before, context);
  inputs.disturbedBy.push(...replaced);
  // A shell command may have read the script itself, and not the saved copy.
  const readsScript = !keyed.stage && job.steps.some((step) => step.kind === 'shell');
  if (readsScript && script.stamp !== undefined && script.stamp !== stampAt(script.path))
    inputs.disturbedBy.push(script.path);

  for (const scratch of [entryFile.mirror(entry), entryFile.log(entry)]) removeTree(scratch);
  return {
    version: SEAL_VERSION,
    entry,
    language: plan.language,
    builtAt: Date.now(),
    tools,
    variables: Object.fromEntries([...reported.variables].map((name) => [name, env[name] ?? null])),
    ...inputs,
    observation: reported.observation,
    outputs: captureOutputs(context, !keyed.stage),
    accelerator: adoptAccelerator(context),
    bytes: sizeOfTree(entry),
  };
}

/** The build needs it as it needs a stage, so that each run counts as a use of it. */
function adoptAccelerator({ runAccelerator, entry }: JobContext): Seal['accelerator'] {
  const found = runAccelerator?.find();
  if (!runAccelerator || !found) return undefined;
  writeChecked(entryFile.needs(entry), [...needsOf(entry), runAccelerator.entry]);
  return { folder: runAccelerator.folder, stamps: { ...found.own, ...found.sources } };
}

async function runSteps(context: JobContext): Promise<JobContext> {
  const { job, reported, plan } = context;
  if (job.lasting) context.hasDroppedFiles = removeDroppedFiles(context);
  await writeFiles(job.files, context.work, context.places);
  try {
    for (const step of job.steps) await unlessDone(step, context, () => runStep(step, context));
    return context;
  } catch (error) {
    const besideScript = [...reported.lookupsBeside.keys()].map((name) => beside(plan.base, name));
    const paths = [...reported.files, ...reported.lookups.keys(), ...besideScript];
    if (error instanceof PolyrunError) error.details.inputs = paths.filter((file) => !reported.written.has(file));
    throw error;
  } finally {
    if (job.lasting) keepEarlierInputs(context);
  }
}
