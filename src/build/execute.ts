// Builds a job in a new entry and seals it with what it read and made.

import fs from 'node:fs';
import path from 'node:path';
import { createEntry, type Entry, entryFile, noteUse, type Seal, unseal, writeChecked } from '../cache/entry.js';
import { captureFile, changedSince, kindAt } from '../cache/file-state.js';
import { LASTING_ID } from '../cache/lasting.js';
import { listFiles } from '../cache/listing.js';
import { enforceLimit } from '../model/limits.js';
import { Place } from '../model/plan.js';
import { attempt, removeTree, sizeOfTree } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import type { JobContext } from './context.js';
import { writeFiles } from './files.js';
import type { KeyedJob } from './keyed-job.js';
import { removeDroppedFiles, unlessDone } from './lasting-job.js';
import { captureOutputs, requireProgram } from './outputs.js';
import { runStep } from './steps.js';
import { captureToolsSoon, findTools } from './tools.js';

/** They steer this run of polyrun, not one that a build command starts. */
const NOT_FOR_BUILDS: Record<string, undefined> = {
  POLYRUN_FORCE: undefined,
  POLYRUN_VERBOSE: undefined,
  OLDPWD: undefined,
};

export async function execute(keyed: KeyedJob): Promise<{ entry: Entry; seal: Seal }> {
  const { lasting } = keyed.job;
  const entry = createEntry(keyed.store, keyed.bucket, keyed.key, lasting && LASTING_ID);
  try {
    unseal(entry);
    const needs = Object.values(keyed.stages);
    if (needs.length > 0) writeChecked(entryFile.needs(entry), needs);
    noteUse(entry, keyed.request.script.path);
    fs.writeFileSync(entryFile.identity(entry), keyed.identity);
    const seal = await runAndObserve(keyed, entry);
    writeChecked(entryFile.seal(entry), seal);
    return { entry, seal };
  } catch (error) {
    if (lasting) throw error;
    attempt(() => removeTree(entry));
    attempt(() => fs.rmdirSync(path.dirname(entry)));
    throw error;
  }
}

async function runAndObserve(keyed: KeyedJob, entry: Entry): Promise<Seal> {
  const { job, request, base } = keyed;
  const { script, plan, store } = request;
  // The file system's own clock, which is the one that stamps inputs.
  const startNs = fs.statSync(entryFile.identity(entry), { bigint: true }).ctimeNs;
  const offline = request.settings.offline ? request.languages.offlineEnv : {};
  const env = { ...process.env, ...NOT_FOR_BUILDS, ...offline, ...keyed.ownVariables(entry) } as NodeJS.ProcessEnv;
  const found = await findTools(job.tools, env, request.languages);
  const places = {
    ...keyed.places(entry),
    ...Object.fromEntries(found.map(({ tool, path }) => [Place.tool(tool.name), path])),
  };
  const reported = {
    files: new Set<string>(),
    lookups: new Set<string>(),
    patterns: [],
    variables: new Set(found.flatMap((tool) => tool.variables)),
  };
  const context: JobContext = {
    ...request,
    job,
    label: keyed.label,
    entry,
    work: entryFile.work(entry),
    places,
    env,
    startNs,
    reported,
  };

  const declared = job.inputs.map((glob) => ({ folder: base, glob }));
  const before = (await listFiles(declared, path.dirname(store))).files;
  // A lasting job may work in the script's folder, and write the same bytes over one of its own inputs.
  const markOf = (file: string): unknown => (job.lasting ? captureFile(file).hash : stampAt(file));
  const stampsBefore = new Map(before.map((file) => [file, markOf(file)]));
  const capturingTools = captureToolsSoon(found);

  if (job.lasting) context.hasDroppedFiles = removeDroppedFiles(context);
  await writeFiles(job.files, context.work, places);
  for (const step of job.steps) await unlessDone(step, context, () => runStep(step, context));
  if (!keyed.stage) requireProgram(context);

  const { tools, replaced } = await capturingTools;
  const patterns = [...declared, ...reported.patterns];
  const listed = (await listFiles(patterns, path.dirname(store))).files;
  const read = new Set([...before, ...listed, ...reported.files]);
  enforceLimit('inputs', read.size);
  // Hashed first and then checked for change, so the hash is of what the tools saw.
  const inputs = [...read].map((file) => captureFile(file));
  const disturbedBy = [...read].filter((file) =>
    stampsBefore.has(file) ? stampsBefore.get(file) !== markOf(file) : changedSince(file, startNs),
  );
  disturbedBy.push(...replaced);
  // A shell command may have read the script itself, and not the saved copy.
  const readsScript = !keyed.stage && job.steps.some((step) => step.kind === 'shell');
  if (readsScript && script.stamp !== undefined && script.stamp !== stampAt(script.path)) disturbedBy.push(script.path);

  for (const scratch of [entryFile.mirror(entry), entryFile.log(entry)]) removeTree(scratch);
  return {
    entry,
    language: plan.language,
    builtAt: Date.now(),
    location: read.size > 0 || patterns.length > 0 ? base : undefined,
    tools,
    variables: Object.fromEntries([...reported.variables].map((name) => [name, env[name] ?? null])),
    inputs,
    lookups: Object.fromEntries(
      [...reported.lookups].filter((file) => !read.has(file)).map((file) => [file, kindAt(file)]),
    ),
    patterns,
    listed,
    disturbedBy,
    outputs: captureOutputs(context, !keyed.stage),
    bytes: sizeOfTree(entry),
  };
}
