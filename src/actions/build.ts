// What `build` does beside building.

import { spawnSync } from 'node:child_process';
import { prepare } from '../build/prepare.js';
import { openStore } from '../cache/open.js';
import { PolyrunError } from '../model/errors.js';
import { Place } from '../model/plan.js';
import type { Options } from '../model/settings.js';
import { findScript } from '../script/find.js';
import { type LoadedScript, withLoaded } from '../script/load.js';
import { copyOut } from './copy-out.js';
import { saveLaunchRecord } from './run.js';

export async function buildScript(word: string, options: Options, out?: string): Promise<void> {
  const store = await openStore();
  const { force, verbose, offline, sections, ...shaping } = options;
  const isPlain = [shaping, sections ?? {}]
    .flatMap(Object.values)
    .flat()
    .every((value) => !value);
  const found = findScript(store, word);
  await withLoaded(store, found.script, options, async (loaded) => {
    const prepared = await prepare(loaded);
    // So that even the first run through the shebang needs no Node.
    if (isPlain) saveLaunchRecord(loaded, { name: 'polyrun', before: [], word }, found, prepared);
    if (out) copyOut(loaded, prepared, out);
    if (loaded.manifest.format === 'sections') await saveSections(loaded);
  });
}

/** Has a driver that runs nothing save them, so that there is one way of saving. */
async function saveSections({ store, script, options }: LoadedScript): Promise<void> {
  delete process.env.POLYRUN_FORCE;
  const { launch } = await withLoaded(store, script, { ...options, force: false, savesOnly: true }, prepare);
  const words = launch.words.slice(1).map((word) => (word === Place.invoked ? script.invoked : word));
  const { status } = spawnSync(launch.program, words, {
    env: { ...process.env, ...launch.env },
    stdio: ['ignore', 1, 2],
  });
  if (status !== 0) throw new PolyrunError(`the sections of ${script.invoked} were not all saved`);
}
