// A script and options go in; its manifest, settings and Plan come out.
import path from 'node:path';
import { undeclaredWarnings } from '../formats/tag-lines/variables.js';
import { cleanSource, extensionOf } from '../languages/source.js';
import { PolyrunError } from '../model/errors.js';
import { locateError } from '../model/locate.js';
import type { Manifest } from '../model/manifest.js';
import type { LoadedScript, ParsedScript } from '../model/parsed-script.js';
import type { Script } from '../model/script.js';
import type { Goal, Options, Rebuild } from '../model/settings.js';
import { chooseRecipe } from './language.js';
import { manifestOf, warningsOf } from './manifest.js';
import { unlessOverruled } from './options/interpreter.js';
import { mergeSettings } from './options/merge.js';
import { shebangOptions } from './options/shebang.js';
import { makePlan } from './plan.js';

export async function loadScript(script: Script, given: Options, goal: Goal = 'run'): Promise<LoadedScript> {
  let manifest: Manifest | undefined;
  try {
    const firstLine = await shebangOptions(script, given);
    manifest = await manifestOf(script, given, firstLine);
    if (manifest.jbang) manifest = await (await import('./jbang-files.js')).withNamedFiles(script, manifest);
    const shebang = unlessOverruled(firstLine, given, manifest);
    const settings = mergeSettings(given, shebang, manifest);
    const recipe = chooseRecipe(script, manifest, settings.lang);
    const hasOwnCommands = Boolean(manifest.build ?? manifest.run);
    const parsed: ParsedScript = {
      script,
      manifest,
      settings,
      goal: goal === 'run' ? (shebang.goal ?? goal) : goal,
      env: { ...process.env, ...settings.env },
      base: settings.base ?? path.dirname(script.path),
      savedAs: manifest.source ?? (hasOwnCommands ? `main${extensionOf(script, recipe)}` : undefined),
      code: cleanSource(script.text, manifest, recipe?.comments),
    };
    const plan = await makePlan(parsed, recipe, shebang);
    const sections = await loadSections(parsed, given.rebuild);
    const warnings = await warningsOf(script, manifest, shebang);
    if (manifest.tagLines) warnings.push(...undeclaredWarnings(manifest.tagLines, script));
    return { ...parsed, plan, sections, warnings };
  } catch (error) {
    throw await locateError(error, script, manifest);
  }
}

/** Each `polyrun` section of a tag-line file is a script of its own, whose options are in its tag line. */
async function loadSections(whole: ParsedScript, rebuild: Rebuild | undefined): Promise<LoadedScript[]> {
  const { tagLines } = whole.manifest;
  if (!tagLines || tagLines.options.list) return [];
  const { sectionScripts } = await import('../formats/tag-lines/scripts.js');
  const { debug, verbose, offline, env } = whole.settings;
  const loaded: LoadedScript[] = [];
  for (const { section, script, options } of sectionScripts(whole.script, tagLines)) {
    try {
      loaded.push(await loadScript(script, { debug, verbose, offline, env, rebuild, ...options }, whole.goal));
    } catch (error) {
      // What is not in the section's own manifest is the fault of its tag line.
      if (error instanceof PolyrunError && error.details.file === undefined)
        Object.assign(error.details, {
          exit: undefined,
          position: { line: section.line, column: section.path?.column },
        });
      throw error;
    }
  }
  return loaded;
}
