// Reads what a script says of itself, in whichever format it has.
import { readManifest } from '../formats/detect.js';
import { readTagLines } from '../formats/tag-lines/read.js';
import { EXTENSIONS } from '../languages/registry.js';
import { usageError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import { emptyManifest } from '../model/manifest.js';
import { runnerOf } from '../model/runner.js';
import type { Script } from '../model/script.js';
import type { SectionFile } from '../model/sections.js';
import type { Options, ShebangOptions } from '../model/settings.js';
import { parseShebang } from '../model/shebang.js';
import { apparentRecipe } from './language.js';

/** Undefined unless it is a tag-line file. With `isCertain`, any file without a language is one. */
export function tagLinesOf(script: Script, options: Options, isCertain = false): SectionFile | undefined {
  if (script.snippet !== undefined || script.section) return undefined;
  const hasLanguage = apparentRecipe(script, options.lang) !== undefined;
  return readTagLines(script.text, {
    runner: options.runner ?? runnerOf(script),
    hasLanguage,
    extensions: EXTENSIONS,
    given: options.sections ?? {},
    isCertain: isCertain && !hasLanguage,
  });
}

/** The caller's options and the shebang's may both say which format to expect. */
export async function manifestOf(script: Script, given: Options, shebang: ShebangOptions): Promise<Manifest> {
  const lang = given.lang ?? shebang.lang;
  const runner = given.runner ?? runnerOf(script);
  const stated = Object.entries(given.sections ?? {}).filter(([, value]) => value !== undefined && value !== false);
  const sections = { ...shebang.sections, ...Object.fromEntries(stated) };
  const isForeign = shebang.command !== undefined && sections.head === undefined;
  const tagLines = isForeign ? undefined : tagLinesOf(script, { lang, runner, sections });
  if (tagLines) return { ...emptyManifest('sections'), tagLines };
  if (Object.values(sections).some(Boolean))
    throw usageError(`--only, --dest, --var and --keep-going are for tag-line files, and ${script.invoked} is none`);
  const language = apparentRecipe(script, lang)?.name;
  const directives = [...(shebang.directives ?? []), ...(given.directives ?? [])];
  const hints = { language, runner, directives, shebang: parseShebang(script.text)?.name };
  const manifest = await readManifest(script.snippet ?? script.text, hints);
  return { ...manifest, files: { ...script.section?.files, ...manifest.files } };
}

export async function warningsOf(
  script: Script,
  manifest: Manifest,
  { ignored = [] }: ShebangOptions,
): Promise<string[]> {
  const warnings = ignored.map((word) => `${script.invoked}:1: '${word}' in the shebang is ignored`);
  for (const { key, message } of manifest.warnings ?? []) {
    const line = (await manifest.locate(key, true))?.line ?? 1;
    warnings.push(`${script.invoked}:${line + (script.linesBefore ?? 0)}: ${message}`);
  }
  return warnings;
}
