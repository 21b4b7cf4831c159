// The parts of a file that are in one language each: the whole script, or the sections that polyrun builds.
import { sectionScripts } from '../formats/tag-lines/scripts.js';
import { PolyrunError } from '../model/errors.js';
import type { LoadedScript } from '../model/parsed-script.js';
import { isRustRunner, runnerOf } from '../model/runner.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { parseShebang } from '../model/shebang.js';
import { headerOf } from './header.js';
import { apparentRecipe, chooseRecipe } from './language.js';
import { loadScript } from './load.js';
import { manifestOf, tagLinesOf } from './manifest.js';
import { shebangOptions } from './options/shebang.js';

export interface Part {
  script: Script;
  options: Options;
}

/** Whether it is more than an ordinary source file. */
export function isScript(script: Script, language: string | undefined): boolean {
  if (runnerOf(script) || parseShebang(script.text)?.name === 'polyrun') return true;
  return headerOf(script, apparentRecipe(script, undefined)?.name ?? language).manifests.length > 0;
}

export function partsOf(script: Script, options: Options): Part[] {
  const tagLines = isRustRunner(runnerOf(script)) ? undefined : tagLinesOf(script, options);
  if (!tagLines) return [{ script, options }];
  const { offline, verbose } = options;
  return sectionScripts(script, tagLines).map((each) => ({ ...each, options: { offline, verbose, ...each.options } }));
}

/** For tools that look at the code, which may be unfinished. */
export function loadPart({ script, options }: Part): Promise<LoadedScript> {
  return loadScript(script, options, 'resolve');
}

/** An editor's idea of the language counts only where the script itself has none. */
export async function fallbackOptions(script: Script, lang: string): Promise<Options> {
  try {
    const shebang = await shebangOptions(script, {});
    const manifest = await manifestOf(script, {}, shebang);
    const isKnown = manifest.tagLines ?? manifest.scriptisto ?? chooseRecipe(script, manifest, shebang.lang);
    return isKnown ? {} : { lang };
  } catch (error) {
    if (error instanceof PolyrunError) return {};
    throw error;
  }
}
