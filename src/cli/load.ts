// From a script to a request for the build road, with errors that point into the script.

import type { Request } from '../build/context.js';
import { Progress } from '../build/progress.js';
import { openStore, type Store } from '../cache/store.js';
import { readManifest } from '../formats/detect.js';
import { withPositions } from '../formats/shape.js';
import { apparentRecipe, makePlan, subjectOf } from '../languages/plan.js';
import type { Subject } from '../languages/recipe.js';
import { PolyrunError } from '../shared/errors.js';
import type { Manifest } from '../shared/manifest.js';
import type { RunOptions } from '../shared/options.js';
import { personaOf } from '../shared/persona.js';
import { type Script, shownName } from '../shared/script.js';
import { findScript } from './read-script.js';
import { withScriptistoSwitches, withSwitches } from './switches.js';

export interface Loaded extends Request {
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

export function withLoaded<T>(
  store: Store,
  script: Script,
  given: RunOptions,
  action: (loaded: Loaded) => T | Promise<T>,
): Promise<T> {
  return withSubject(script, withSwitches(given), async (subject) => {
    const { manifest } = subject;
    const options = manifest.scriptisto ? withScriptistoSwitches(subject.options) : subject.options;
    const progress = new Progress(Boolean(options.verbose), Boolean(options.verbose || options.showsOutput));
    const warnings = await Promise.all(
      (manifest.remarks ?? []).map(
        async ({ key, message }) => `${script.invoked}:${(await manifest.locate(key, true))?.line}: ${message}`,
      ),
    );
    try {
      return await action({ store, script, manifest, options, progress, warnings, plan: await makePlan(subject) });
    } finally {
      progress.end();
    }
  });
}

/** Reads the script's manifest. */
export function withSubject<T>(
  script: Script,
  options: RunOptions,
  action: (subject: Subject) => T | Promise<T>,
): Promise<T> {
  return pointingInto(script, async () => {
    const clues = { language: apparentRecipe(script, options)?.name, persona: options.persona ?? personaOf(script) };
    const manifest = await readManifest(script.snippet ?? script.text, clues);
    return withPositions(manifest, () => action(subjectOf(script, manifest, options, process.env)));
  });
}

/** For commands that take a script's name and do not run it. */
export async function withScript<T>(
  word: string,
  options: RunOptions,
  action: (loaded: Loaded) => T | Promise<T>,
): Promise<T> {
  const store = await openStore();
  return withLoaded(store, findScript(store, word).script, options, action);
}
