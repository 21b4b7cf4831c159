// Unpacks a script into an ordinary project.
import fs from 'node:fs';
import path from 'node:path';
import { writeFiles } from '../build/files.js';
import { entryFile, readSeal } from '../cache/entry.js';
import { manifestFiles } from '../formats/polyrun/plan.js';
import type { Project } from '../languages/recipe.js';
import { RECIPES, recipeNamed } from '../languages/registry.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { LoadedScript, ParsedScript } from '../model/parsed-script.js';
import type { Options } from '../model/settings.js';
import { isInside, namesIn, statOf } from '../util/files.js';
import { quote } from '../util/shell.js';
import { plainProject } from './plain-project.js';
import { prepareScript, requestForWord } from './request.js';

export interface Ejected {
  /** How to build and run the project. */
  command: string;
  /** Neighbours that lie above the script's folder. */
  notCopied: string[];
}

export async function eject(word: string, folder: string, options: Options): Promise<Ejected> {
  requireEmpty(folder);
  const request = await requestForWord(word, options, 'find-neighbours');
  if (request.manifest.tagLines) {
    const hint = `save its sections with: polyrun build --dest ${quote(folder)} ${quote(word)}`;
    throw usageError(`${word} is a tag-line file`, hint);
  }
  // The build is what knows the script's neighbours.
  const { entry } = await prepareScript(request);
  const project = await projectOf(request, entryFile.work(entry));
  requireEmpty(folder);
  await writeFiles(project.files, path.resolve(folder), {});
  const read = (readSeal(entry)?.inputs ?? []).filter(({ hash }) => hash !== null);
  const files = read.map((input) => path.normalize(input.path));
  const notCopied = copyNeighbours(files, request.plan.base, path.join(folder, project.sources));
  return { command: project.command, notCopied };
}

function requireEmpty(folder: string): void {
  const info = statOf(folder);
  if (info && (!info.isDirectory() || namesIn(folder).length > 0))
    throw new PolyrunError(`${folder} already exists`, { hint: 'name a new or empty folder' });
}

async function projectOf(parsed: LoadedScript, built: string): Promise<Project> {
  const { manifest, script, plan } = parsed;
  const recipe = recipeNamed(plan.language ?? '');
  if (!recipe?.project || manifest.build || manifest.run || manifest.setup) return plainProject(plan);
  const name =
    path
      .parse(script.path)
      .name.toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^[-\d]+|-$/g, '') || 'script';
  const pins = plan.stages.find(({ lock }) => lock)?.lock?.pins;
  const project = await recipe.project(parsed, { name, code: withoutManifest(parsed), built, pins });
  const own = manifestFiles(manifest).map((file) => ({ ...file, path: path.join(project.sources, file.path) }));
  return {
    ...project,
    files: [...own.filter((file) => !project.files.some((other) => other.path === file.path)), ...project.files],
  };
}

/** The project's own manifest takes its place, unless its lines also open or close a comment. */
function withoutManifest({ code, manifest: { written } }: ParsedScript): string {
  const lines = code.split('\n');
  const isWhole = written && ![written.first, written.last].some((line) => /\/\*|\*\//.test(lines[line - 1] ?? ''));
  return (isWhole ? lines.toSpliced(written.first - 1, written.last - written.first + 1) : lines)
    .join('\n')
    .replace(/^\n+/, '');
}

/** Returns those that are above the script's folder. Path dependencies and tools' settings stay where they are. */
function copyNeighbours(files: string[], base: string, target: string): string[] {
  const isExternal = (file: string): boolean =>
    file.startsWith('/usr/') || RECIPES.some((recipe) => recipe.isExternal?.(file, base));
  const sources = files.filter((file) => statOf(file)?.isFile() && !isExternal(file));
  for (const file of sources.filter((each) => isInside(each, base)))
    fs.cpSync(file, path.join(target, path.relative(base, file)), { dereference: true, force: false });
  return sources.filter((file) => !isInside(file, base));
}
