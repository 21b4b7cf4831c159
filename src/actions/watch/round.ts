// One build under `watch`: what to run, and what to watch afterwards.
import path from 'node:path';
import { type Entry, readSeal } from '../../cache/entry.js';
import { changedSince } from '../../cache/file-state.js';
import { withNeeds } from '../../cache/in-use.js';
import { lookupsOf } from '../../cache/lookups.js';
import type { Store } from '../../cache/store.js';
import { recipeNamed } from '../../languages/registry.js';
import { Exit, PolyrunError } from '../../model/errors.js';
import type { Launch } from '../../model/launch.js';
import type { LoadedScript } from '../../model/parsed-script.js';
import type { Goal, Options } from '../../model/settings.js';
import { readScript } from '../../script/find.js';
import { isInside, realPathOf, statOf } from '../../util/files.js';
import { prepareScript, requestFor } from '../request.js';
import { runnable } from '../run.js';
import { hashIn, type Snapshot, snapshotOf, type Watched } from './snapshot.js';

/** File systems stamp with a clock that lags by a tick. */
const CLOCK_LAG_MS = 20;
const MOST_NAMED = 200;

export interface Round {
  /** Absent after a failure. */
  launch?: Launch;
  failure?: unknown;
  watched: Watched;
  snapshot: Snapshot;
  /** A watched file that changed while the build ran. */
  overtakenBy?: string;
}

export async function prepareRound(
  store: Store,
  { word, file, goal }: { word: string; file: string; goal: Goal },
  options: Options,
  last?: Round,
): Promise<Round> {
  const real = realPathOf(file) ?? file;
  const watched: Watched = { files: new Set([file, real]), listings: new Set(), patterns: [] };
  const startNs = BigInt(Date.now() - CLOCK_LAG_MS) * 1_000_000n;
  const before = await snapshotOf(store, last?.watched ?? watched, last?.snapshot);
  // A failed build may report no inputs, so the cure may be in an earlier one or in any file that it names.
  const addSuspects = (error: unknown): void => {
    for (const known of before.files.keys()) watched.files.add(known);
    for (const input of (error instanceof PolyrunError && error.details.inputs) || []) watched.files.add(input);
    for (const named of filesNamedBy(error, path.dirname(real))) if (!isInside(named, store)) watched.files.add(named);
    if (path.extname(real)) watched.patterns.push({ folder: path.dirname(real), glob: `*${path.extname(real)}` });
  };
  let launch: Launch | undefined;
  let failure: unknown;
  try {
    const request = await requestFor(readScript(word), options, goal);
    addDeclared(request, watched);
    const prepared = await prepareScript(request);
    addReported(prepared.entry, request.plan.base, watched);
    // If this fails, the interpreter shows the mistake in its own words.
    await addImports(request, options, watched).catch(addSuspects);
    launch = runnable(prepared, request);
  } catch (error) {
    if (!last && error instanceof PolyrunError && error.details.exit === Exit.usage) throw error;
    failure = error;
    addSuspects(error);
  }
  const snapshot = await snapshotOf(store, watched, before);
  const overtakenBy = [...snapshot.files.keys()].find((each) =>
    before.files.has(each)
      ? hashIn(before, each) !== hashIn(snapshot, each)
      : statOf(each)?.isFile() && changedSince(each, startNs),
  );
  return { launch, failure, watched, snapshot, overtakenBy };
}

function addDeclared(loaded: LoadedScript, { files, patterns }: Watched): void {
  for (const { plan } of [loaded, ...loaded.sections]) {
    for (const { lock } of plan.stages) if (lock) files.add(lock.file);
    patterns.push(...plan.build.inputs.map((glob) => ({ folder: plan.base, glob })));
  }
}

function addReported(entry: Entry, base: string, { files, listings, patterns }: Watched): void {
  for (const seal of [...withNeeds([entry])].flatMap((each) => readSeal(each) ?? [])) {
    for (const input of seal.inputs) files.add(input.path);
    for (const [file, kind] of lookupsOf(seal, base)) if (kind !== 'file') files.add(file);
    for (const folder of Object.keys(seal.listings ?? {})) listings.add(folder);
    for (const link of Object.keys(seal.links ?? {})) files.add(link);
    patterns.push(...seal.patterns);
  }
}

async function addImports(loaded: LoadedScript, options: Options, watched: Watched): Promise<void> {
  if (![loaded, ...loaded.sections].some(({ plan }) => recipeNamed(plan.language ?? '')?.importsAtRunTime)) return;
  const request = await requestFor(loaded.script, { ...options, rebuild: 'nothing' }, 'find-neighbours');
  addReported((await prepareScript(request)).entry, request.plan.base, watched);
}

/** Whatever looks like a file's name in a compiler's messages, whether or not the file exists. */
function filesNamedBy(error: unknown, base: string): string[] {
  const output = (error instanceof PolyrunError && error.details.output) || '';
  const places = [...output.matchAll(/(?:^|\s)(\/[^:\n]+):\d/gm)].map(([, file]) => file as string);
  const words = output.split(/[^\p{L}\p{N}_./+-]+/u).flatMap((word) => {
    if (/\w\.[a-z]\w*$/i.test(word)) return [word];
    // Node's imports may leave the extension off.
    return /^\.\.?\/\w/.test(word) ? [`${word}.js`, `${word}.ts`] : [];
  });
  return [...new Set([...places, ...words])].slice(0, MOST_NAMED).map((name) => path.resolve(base, name));
}
