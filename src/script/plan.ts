// Manifest in, Plan out.

import { manifestFiles, ownBuild, ownRun, setupStage } from '../formats/polyrun/plan.js';
import { scriptistoPlan } from '../formats/scriptisto/plan.js';
import type { Recipe, RecipePlan } from '../languages/recipe.js';
import { jobWithSource } from '../languages/source.js';
import { errorAtKey, PolyrunError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import { type Job, type Plan, runNative, runWith } from '../model/plan.js';
import { fileNamesOf } from '../model/script.js';
import { testModeOf } from '../model/settings.js';
import { isInside } from '../util/files.js';
import { requireCapabilities } from './capabilities.js';

export async function makePlan(parsed: ParsedScript, recipe: Recipe | undefined): Promise<Plan> {
  const { script, manifest, settings, goal } = parsed;
  if (manifest.tagLines) return (await import('../formats/tag-lines/driver.js')).driverPlan(parsed, manifest.tagLines);
  if (!recipe && !manifest.build && !manifest.run && !manifest.scriptisto) {
    if (script.stamp === undefined)
      throw new PolyrunError('cannot tell the language of a script from a pipe', {
        hint: "pass --lang, or set 'lang' in a polyrun block",
      });
    const hint = "give the file its language's extension, pass --lang, or set 'lang' in a polyrun block";
    throw new PolyrunError(`cannot tell the language of ${fileNamesOf(script)[0]}`, { hint });
  }
  requireCapabilities(parsed, recipe);
  if (manifest.scriptisto) return scriptistoPlan(parsed, manifest.scriptisto);
  if (manifest.container && !manifest.build)
    throw errorAtKey(['container'], "'container' needs 'build'", 'give the commands to run in the container');
  const planned = recipe && !manifest.build ? await recipe.plan(parsed) : ownPlan(parsed);
  const run =
    manifest.run && !testModeOf(goal)
      ? { ...planned.run, ...ownRun(manifest.run, planned.aliases), env: planned.run.env }
      : planned.run;
  const [wrapper, ...wrapperWords] = settings.wrapper;
  return {
    language: recipe?.name,
    base: planned.base ?? parsed.base,
    stages: [...setupStage(manifest), ...(planned.stages ?? [])],
    build: withManifest(planned.build, manifest, recipe),
    run: wrapper
      ? { ...run, ...runWith(wrapper, [...wrapperWords, run.program, ...run.words.slice(1)]), env: run.env }
      : run,
    reads: planned.reads,
  };
}

function ownPlan({ manifest, savedAs, code }: ParsedScript): RecipePlan {
  if (manifest.flags.length > 0) {
    throw errorAtKey(
      ['flags'],
      "'flags' are for a recipe's own commands",
      `put them in '${manifest.build ? 'build' : 'run'}'`,
    );
  }
  return {
    build: jobWithSource(savedAs as string, code, ownBuild(manifest)),
    run: runNative(),
  };
}

function withManifest(build: Job, manifest: Manifest, recipe: Recipe | undefined): Job {
  const files = manifestFiles(manifest);
  for (const own of build.files) {
    const clash = files.find((file) => isInside(file.path, own.path) || isInside(own.path, file.path));
    if (!clash) continue;
    const hint =
      own.path === build.source ? "rename it, or save the script under another name with 'source'" : 'rename it';
    throw new PolyrunError(`'${clash.path}' is in the way of ${own.path}, which polyrun writes`, {
      key: ['files', clash.path],
      onName: true,
      hint,
    });
  }
  return {
    ...build,
    files: [...files, ...build.files],
    inputs: [...build.inputs, ...manifest.inputs],
    buildEnv: [...new Set([...(recipe?.buildEnv ?? []), ...build.buildEnv, ...manifest.buildEnv])],
    located: build.located || manifest.inputs.length > 0 || manifest.setup !== undefined,
    // A program may read its `files` when it runs, and an own `run` may need anything.
    outputs: manifest.run ? undefined : build.outputs && [...build.outputs, ...files.map((file) => file.path)],
  };
}
