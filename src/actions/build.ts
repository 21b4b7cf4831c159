// Builds a script without running it.
import { spawnSync } from 'node:child_process';
import { PolyrunError } from '../model/errors.js';
import type { Script } from '../model/script.js';
import type { Goal, Options } from '../model/settings.js';
import { copyOut } from './copy-out.js';
import { findScript, prepareScript, requestFor } from './request.js';
import { runnable, saveLaunchRecord } from './run.js';

/** `out` is where to copy its program. Returns the compiler's warnings, unless they have just been shown. */
export async function buildScript(word: string, options: Options, out?: string): Promise<string> {
  const found = await findScript(word);
  const request = await requestFor(found.script, options);
  const prepared = await prepareScript(request);
  // So that even the first run through the shebang needs no Node.
  if (!shapesBuild(options)) saveLaunchRecord(request, { name: 'polyrun', before: [], word }, found, prepared);
  if (out) copyOut(request, prepared, out);
  if (request.manifest.tagLines) await saveSections(found.script, options);
  return prepared.isNew && request.progress.showsOutput ? '' : prepared.warnings();
}

/** Whether a run with no options might want another build. */
function shapesBuild({ rebuild, verbose, offline, sections = {}, ...others }: Options): boolean {
  return [...Object.values(others), ...Object.values(sections)].flat().some(Boolean);
}

/** For a replaced tool's command that builds, and does no more. */
export async function buildOnly(script: Script, options: Options, goal?: Goal): Promise<void> {
  await prepareScript(await requestFor(script, options, goal));
}

/** Has a driver that runs nothing save them, so that there is one way of saving. */
async function saveSections(script: Script, options: Options): Promise<void> {
  const request = await requestFor(script, { ...options, rebuild: 'nothing', wrapper: [] }, 'save-sections');
  const { program, words, env } = runnable(await prepareScript(request), request);
  const { status } = spawnSync(program, words.slice(1), { env: { ...process.env, ...env }, stdio: ['ignore', 1, 2] });
  if (status !== 0) throw new PolyrunError(`the sections of ${script.invoked} were not all saved`);
}
