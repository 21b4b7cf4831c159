// One build under `watch`: what to run, and what to watch afterwards.
import path from 'node:path';
import { prepare } from '../../build/prepare.js';
import { type Entry, readSeal } from '../../cache/entry.js';
import { changedSince } from '../../cache/file-state.js';
import { withNeeds } from '../../cache/in-use.js';
import type { Launch } from '../../cache/record.js';
import type { Store } from '../../cache/store.js';
import { PolyrunError } from '../../shared/errors.js';
import { realPathOf, statOf } from '../../shared/files.js';
import type { RunOptions } from '../../shared/options.js';
import type { Script } from '../../shared/script.js';
import { runnable } from '../launch.js';
import { type Loaded, withLoaded } from '../load.js';
import { readScript } from '../read-script.js';
import { reportError } from '../report.js';
import type { Watched } from './changes.js';

/** File systems stamp with a clock that lags by a tick. */
const CLOCK_LAG_MS = 20;
/** Their interpreters find a script's imports at run time, so the usual build reports none. */
const IMPORTS_LATE: (string | undefined)[] = ['python', 'node'];

export interface Round {
  /** Absent after a failure, which has been reported. */
  launch?: Launch;
  watched: Watched;
  /** Whether a watched file has changed since the build began. */
  isOvertaken(): boolean;
}

export async function prepareRound(store: Store, word: string, options: RunOptions, last?: Round): Promise<Round> {
  const startNs = BigInt(Date.now() - CLOCK_LAG_MS) * 1_000_000n;
  const real = realPathOf(word) ?? path.resolve(word);
  const watched: Watched = { files: new Set([path.resolve(word), real]), patterns: [] };
  const isOvertaken = (): boolean => [...watched.files].some((file) => statOf(file) && changedSince(file, startNs));
  try {
    const launch = await withLoaded(store, readScript(word), options, async (loaded) => {
      addDeclared(loaded, watched);
      const prepared = await prepare(loaded);
      addReported(prepared.entry, watched);
      if (IMPORTS_LATE.includes(loaded.plan.language)) await addImports(store, loaded.script, options, watched);
      return runnable(prepared, loaded);
    });
    return { launch, watched, isOvertaken };
  } catch (error) {
    reportError(error);
    // A failed build reports no inputs, so the cure may be in any of these.
    for (const file of [...(last?.watched.files ?? []), ...filesNamedBy(error)]) watched.files.add(file);
    watched.patterns.push({ folder: path.dirname(real), glob: '*' });
    return { watched, isOvertaken };
  }
}

function addDeclared(loaded: Loaded, { files, patterns }: Watched): void {
  for (const { plan } of [loaded, ...(loaded.parts ?? [])]) {
    for (const { lock } of plan.stages) if (lock) files.add(lock.file);
    patterns.push(...plan.build.inputs.map((glob) => ({ folder: plan.base, glob })));
  }
}

function addReported(entry: Entry, { files, patterns }: Watched): void {
  for (const seal of [...withNeeds([entry])].map(readSeal)) {
    for (const input of seal?.inputs ?? []) files.add(input.path);
    patterns.push(...(seal?.patterns ?? []));
  }
}

async function addImports(store: Store, script: Script, options: RunOptions, watched: Watched): Promise<void> {
  try {
    const finding = { ...options, force: false, findsNeighbours: true };
    addReported((await withLoaded(store, script, finding, prepare)).entry, watched);
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    // The interpreter will show the mistake in its own words.
    for (const file of filesNamedBy(error)) watched.files.add(file);
  }
}

/** The files that a compiler's messages point into. */
function filesNamedBy(error: unknown): string[] {
  const output = (error instanceof PolyrunError && error.details.output) || '';
  const named = [...output.matchAll(/(?:^|\s)(\/[^:\n]+):\d/gm)].map(([, file]) => file as string);
  return named.filter((file) => statOf(file)?.isFile());
}
