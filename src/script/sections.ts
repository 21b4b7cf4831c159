// From a tag-line file to a request for its driver, with one for each `polyrun` section.
import { withPositions } from '../formats/shape.js';
import { driverPlan } from '../formats/tag-lines/driver.js';
import { type SectionScript, sectionScripts } from '../formats/tag-lines/scripts.js';
import { PolyrunError, usageError } from '../model/errors.js';
import { emptyManifest } from '../model/manifest.js';
import type { SectionFile } from '../model/sections.js';
import { type LoadedScript, loadScript, pointingInto, type Start } from './load.js';

export async function loadSections(start: Start, file: SectionFile): Promise<LoadedScript> {
  const { script, options } = start;
  if (options.mode || options.toolchain || options.deps?.length || options.features?.length) {
    const what = options.mode ? `'${options.mode}'` : 'that option';
    throw usageError(
      `${what} does not apply to a whole tag-line file`,
      "put it in a section's tag line, after 'polyrun'",
    );
  }
  const plan = driverPlan(script, file, options.savesOnly);
  const sections: LoadedScript[] = [];
  for (const source of file.options.list ? [] : sectionScripts(script, file))
    sections.push(await loadSection(start, source));
  return { ...start, manifest: emptyManifest('sections'), plan, sections };
}

async function loadSection(start: Start, { section, script, options }: SectionScript): Promise<LoadedScript> {
  const { debug, force, verbose, offline, findsNeighbours } = start.options;
  try {
    const loaded = await loadScript({
      ...start,
      script,
      options: { debug, force, verbose, offline, findsNeighbours, ...options },
    });
    return { ...loaded, locating: (action) => pointingInto(script, () => withPositions(loaded.manifest, action)) };
  } catch (error) {
    // What is not in the section's own manifest is the fault of its tag line.
    if (error instanceof PolyrunError && error.details.file === undefined)
      Object.assign(error.details, { exit: undefined, position: { line: section.line, column: section.path?.column } });
    throw error;
  }
}
