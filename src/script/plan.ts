// Manifest in, Plan out.

import path from 'node:path';
import { manifestFiles, ownBuild, ownRun, setupStage } from '../formats/polyrun/plan.js';
import { scriptistoPlan } from '../formats/scriptisto/plan.js';
import type { Recipe, RecipePlan } from '../languages/recipe.js';
import { extensionOf, jobWithSource } from '../languages/source.js';
import { errorAtKey, PolyrunError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Run } from '../model/plan.js';
import { inBuild, type Job, Place, type Plan, runNative, runWith } from '../model/plan.js';
import type { ShebangOptions } from '../model/settings.js';
import { testModeOf, wantsOnlyDependencies } from '../model/settings.js';
import { isInside } from '../util/files.js';
import { requireCapabilities } from './capabilities.js';
import { unknownLanguage } from './language.js';

export async function makePlan(
  parsed: ParsedScript,
  recipe: Recipe | undefined,
  shebang: ShebangOptions,
): Promise<Plan> {
  const { script, manifest, goal } = parsed;
  if (manifest.tagLines) return (await import('../formats/tag-lines/driver.js')).driverPlan(parsed, manifest.tagLines);
  // Testing and ejecting need a recipe, where there is one.
  const command = goal === 'run' || !recipe ? shebang.command : undefined;
  if (!recipe && !command && !manifest.build && !manifest.run && !manifest.scriptisto) throw unknownLanguage(script);
  requireCapabilities(parsed, command ? undefined : recipe);
  if (manifest.scriptisto) return scriptistoPlan(parsed, manifest.scriptisto);
  if (manifest.container && !manifest.build)
    throw errorAtKey(['container'], "'container' needs 'build'", 'give the commands to run in the container');
  const used = command ? undefined : recipe;
  let planned: RecipePlan;
  if (command) planned = commandPlan(parsed, command);
  else planned = recipe && !manifest.build ? await recipe.plan(parsed) : ownPlan(parsed);
  return {
    language: used?.name,
    base: planned.base ?? parsed.base,
    stages: [...setupStage(manifest), ...(planned.stages ?? [])],
    build: withManifest(used?.isCompiled ? withFileLines(planned.build, parsed) : planned.build, manifest, used),
    run: runOf(parsed, planned),
    reads: {
      call: planned.reads?.call,
      workingFolder: shebang.reads?.workingFolder,
      variables: [planned, shebang].flatMap(({ reads }) => reads?.variables ?? []),
      absent: [planned, shebang].flatMap(({ reads }) => reads?.absent ?? []),
    },
  };
}

/** A program holds its own line numbers, so a section is compiled at the lines that it has in the whole file. */
function withFileLines(build: Job, { script: { linesBefore }, goal }: ParsedScript): Job {
  if (!linesBefore || wantsOnlyDependencies(goal)) return build;
  const files = build.files.map((file) =>
    file.path === build.source && 'text' in file ? { ...file, text: '\n'.repeat(linesBefore) + file.text } : file,
  );
  return { ...build, files, hasFileLines: true };
}

function runOf({ manifest, goal }: ParsedScript, planned: RecipePlan): Run {
  const own =
    manifest.run && !testModeOf(goal) && goal !== 'repl' ? ownRun(manifest.run, planned.aliases) : planned.run;
  return { ...own, env: planned.run.env, pathFirst: planned.run.pathFirst, wordFile: planned.run.wordFile };
}

/** The script is given to the program that its shebang names. */
function commandPlan(parsed: ParsedScript, [program = '', ...words]: string[]): RecipePlan {
  const source = `polyrun-main${extensionOf(parsed.script, undefined)}`;
  const isInPlace = parsed.script.section === undefined && parsed.manifest.bareLines === undefined;
  return {
    build: jobWithSource(source, parsed.code, isInPlace ? { outputs: [] } : {}),
    run: runWith(program, [...words, isInPlace ? Place.invoked : inBuild(source)], path.basename(program)),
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
