// From a script to a request for the build road, with errors that point into the script.

import type { BuildRequest } from '../build/context.js';
import { Progress } from '../build/progress.js';
import { openStore } from '../cache/open.js';
import type { Store } from '../cache/store.js';
import { readManifest } from '../formats/detect.js';
import { withPositions } from '../formats/shape.js';
import { readTagLines } from '../formats/tag-lines/read.js';
import { LANGUAGES } from '../languages/for-build.js';
import { EXTENSIONS } from '../languages/registry.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { Manifest, ManifestWarning } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import { runnerOf } from '../model/runner.js';
import { type Script, shownName } from '../model/script.js';
import type { SectionFile } from '../model/sections.js';
import type { Options } from '../model/settings.js';
import { findScript } from './find.js';
import { withScriptistoSwitches, withSwitches } from './options/environment.js';
import { withShebangOptions } from './options/shebang.js';
import { withPackageAdvice } from './package-hint.js';
import { apparentRecipe, makePlan, parsedScript } from './plan.js';

export interface LoadedScript extends BuildRequest {
  manifest: Manifest;
}

/** Adds the script's name and line to an error that has a position. */
export async function pointingInto<T>(script: Script, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    const details = error instanceof PolyrunError ? error.details : undefined;
    if (details && details.file === undefined && (details.position || details.key)) {
      details.file = shownName(script);
      if (details.position) {
        details.excerpt = script.text.split('\n', details.position.line)[details.position.line - 1];
        details.position = { ...details.position, line: details.position.line + (script.linesBefore ?? 0) };
      }
    }
    throw error;
  }
}

export async function withLoaded<T>(
  store: Store,
  script: Script,
  given: Options,
  action: (loaded: LoadedScript) => T | Promise<T>,
): Promise<T> {
  const options = withSwitches(await withOwnOptions(script, given));
  const progress = new Progress(Boolean(options.verbose), Boolean(options.showsOutput));
  return pointingInto(script, async () => {
    const file = sectionsOf(script, options);
    const start = { store, script, options, progress, languages: LANGUAGES };
    const loaded = file ? await (await import('./sections.js')).loadSections(start, file) : await loadScript(start);
    return withPositions(loaded.manifest, () => action(loaded)).catch((error) =>
      Promise.reject(withPackageAdvice(error, loaded)),
    );
  }).finally(() => progress.end());
}

export type Start = Pick<BuildRequest, 'store' | 'script' | 'options' | 'progress' | 'languages'>;

export function loadScript(start: Start): Promise<LoadedScript> {
  const { script, progress } = start;
  if (Object.values(start.options.sections ?? {}).some(Boolean))
    throw usageError(`--only, --dest and --keep-going are for tag-line files, and ${script.invoked} is none`);
  return withManifest(script, start.options, async (parsed) => {
    const { manifest } = parsed;
    const options = manifest.scriptisto ? withScriptistoSwitches(start.options) : start.options;
    progress.showsOutput ||= Boolean(options.showsOutput);
    const warning = async ({ key, message }: ManifestWarning): Promise<string> =>
      `${script.invoked}:${((await manifest.locate(key, true))?.line ?? 1) + (script.linesBefore ?? 0)}: ${message}`;
    const warnings = await Promise.all((manifest.warnings ?? []).map(warning));
    return { ...start, manifest, options, warnings, plan: await makePlan(parsed) };
  });
}

/** Undefined unless it is a tag-line file. With `isCertain`, any file without a language is one. */
export function sectionsOf(script: Script, options: Options, isCertain = false): SectionFile | undefined {
  const hasLanguage = apparentRecipe(script, options) !== undefined;
  const hints = {
    runner: options.runner ?? runnerOf(script),
    hasLanguage,
    extensions: EXTENSIONS,
    given: options.sections ?? {},
  };
  return script.snippet === undefined
    ? readTagLines(script.text, { ...hints, isCertain: isCertain && !hasLanguage })
    : undefined;
}

/** Reads the script's manifest, and the options in its shebang. */
export async function withParsed<T>(
  script: Script,
  given: Options,
  action: (parsed: ParsedScript) => T | Promise<T>,
): Promise<T> {
  return withManifest(script, await withOwnOptions(script, given), action);
}

function withOwnOptions(script: Script, given: Options): Promise<Options> {
  return pointingInto(script, () => withShebangOptions(script, given));
}

function withManifest<T>(
  script: Script,
  options: Options,
  action: (parsed: ParsedScript) => T | Promise<T>,
): Promise<T> {
  return pointingInto(script, async () => {
    const hints = { language: apparentRecipe(script, options)?.name, runner: options.runner ?? runnerOf(script) };
    const own = await readManifest(script.snippet ?? script.text, hints);
    const manifest = { ...own, files: { ...script.section?.files, ...own.files } };
    return withPositions(manifest, () => action(parsedScript(script, manifest, options, process.env)));
  });
}

/** For commands that take a script's name and do not run it. */
export async function withScript<T>(
  word: string,
  options: Options,
  action: (loaded: LoadedScript) => T | Promise<T>,
): Promise<T> {
  const store = await openStore();
  return withLoaded(store, findScript(store, word).script, options, action);
}
