// The start of every action: from a word to a request for the build.
import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import type { Prepared } from '../build/prepare.js';
import { prepare } from '../build/prepare.js';
import { Progress } from '../build/progress.js';
import { openStore } from '../cache/open.js';
import { saveText } from '../cache/texts.js';
import { LANGUAGES } from '../languages/for-build.js';
import { recipeNamed } from '../languages/registry.js';
import { PolyrunError } from '../model/errors.js';
import type { Script } from '../model/script.js';
import type { Goal, Options } from '../model/settings.js';
import type { FoundScript } from '../script/find.js';
import { findFile, isStream, readPiped, scriptFrom } from '../script/find.js';
import { loadScript } from '../script/load.js';
import { withPackageAdvice } from '../script/package-hint.js';

/** A script from a pipe gets a file in the cache. For `ranked`, see `findFile`. */
export async function findScript(word: string, ranked?: string[]): Promise<FoundScript> {
  if (!isStream(word)) return findFile(word, ranked);
  const bytes = readPiped(word);
  const copy = saveText(await openStore(), `stdin${path.extname(word)}`, bytes);
  return { script: scriptFrom(bytes, copy, copy), conditions: [{ kind: 'unsettled' }] };
}

export async function requestFor(script: Script, options: Options, goal?: Goal): Promise<BuildRequest> {
  const store = await openStore();
  const loaded = await loadScript(script, options, goal);
  const { verbose } = loaded.settings;
  const showsOutput = verbose || [loaded, ...loaded.sections].some(({ settings }) => settings.showsOutput);
  return { ...loaded, store, languages: LANGUAGES, progress: new Progress(verbose, showsOutput) };
}

export async function requestForWord(word: string, options: Options, goal?: Goal): Promise<BuildRequest> {
  return requestFor((await findScript(word)).script, options, goal);
}

/** Builds what the cache lacks. */
export async function prepareScript(request: BuildRequest): Promise<Prepared> {
  try {
    return await prepare(request);
  } catch (error) {
    if (error instanceof PolyrunError) await recipeNamed(request.plan.language ?? '')?.explainFailure?.(error, request);
    throw withPackageAdvice(error, request);
  } finally {
    request.progress.end();
  }
}
