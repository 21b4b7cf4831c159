// Unpacks a script into an ordinary project.
import os from 'node:os';
import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import { isUserFile } from '../build/user-files.js';
import { type Entry, entryFile, needsOf, readSeal } from '../cache/entry.js';
import { listFiles } from '../cache/listing.js';
import { manifestFiles } from '../formats/polyrun/plan.js';
import type { Project, ProjectInput } from '../languages/recipe.js';
import { recipeNamed } from '../languages/registry.js';
import { usageError } from '../model/errors.js';
import { shellChanges } from '../model/launch.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Options } from '../model/settings.js';
import { beside, isInside, realPathOf, searchPath, statOf } from '../util/files.js';
import { quote } from '../util/shell.js';
import { plainProject } from './plain-project.js';
import { runVariables } from './project-variables.js';
import { prepareScript, requestForWord } from './request.js';
import { requireEmpty, writeProject } from './write-project.js';

/** Returns the command that builds and runs the project. */
export async function eject(word: string, folder: string, options: Options): Promise<string> {
  requireEmpty(folder);
  const request = await requestForWord(word, options, 'find-neighbours');
  if (request.manifest.tagLines) {
    const hint = `save its sections with: polyrun build --dest ${quote(folder)} ${quote(word)}`;
    throw usageError(`${word} is a tag-line file`, hint);
  }
  // The build is what knows the script's neighbours.
  const { entry } = await prepareScript(request);
  const input = await inputOf(request, entry);
  const made = await projectOf(request, input);
  const variables = shellChanges({ program: '', words: [], env: request.settings.env });
  const project = { files: made.files, command: [...variables, ...runVariables(made), made.command].join(' && ') };
  await writeProject(project, folder, { base: input.base, store: request.store });
  return project.command;
}

async function projectOf(request: BuildRequest, input: ProjectInput): Promise<Project> {
  const { manifest, plan } = request;
  const recipe = recipeNamed(plan.language ?? '');
  if (recipe?.project && !manifest.build && !manifest.run && !manifest.setup) return recipe.project(request, input);
  return plainProject(request, input, recipe);
}

async function inputOf(request: BuildRequest, entry: Entry): Promise<ProjectInput> {
  const { script, manifest, plan, store } = request;
  const base = realPathOf(plan.base) ?? plan.base;
  const isOwn = ownFileTest(request, base);
  const stages = needsOf(entry);
  const deps = stages[plan.stages.findIndex(({ name }) => name === 'deps')];
  const globs = manifest.inputs.map((glob) => ({ folder: base, glob }));
  return {
    name: projectName(script.path),
    code: withoutManifest(request),
    script: script.path,
    base,
    files: manifestFiles(manifest),
    built: entryFile.work(entry),
    deps: deps && entryFile.work(deps),
    pins: plan.stages.find(({ lock }) => lock)?.lock?.pins,
    declared: (await listFiles(globs, path.dirname(store))).files,
    read: foundBy(entry, base).filter((file) => isOwn(file) && statOf(file)?.isFile()),
    readByStages: stages
      .flatMap((stage) => foundBy(stage, base))
      .filter((file) => isOwn(file) && statOf(file)?.isFile()),
    foldersFound: foundBy(entry, base).filter((file) => isOwn(file) && statOf(file)?.isDirectory()),
    isOwn,
  };
}

function projectName(script: string): string {
  const words = path
    .parse(script)
    .name.toLowerCase()
    .replace(/[^a-z0-9]+/g, '-');
  return words.replace(/^[-\d]+|-$/g, '') || 'script';
}

/** Each path that a job read or looked for. */
function foundBy(entry: Entry, base: string): string[] {
  const { inputs = [], lookups = {}, lookupsBeside = {}, links = {} } = readSeal(entry) ?? {};
  const named = [...inputs.map((input) => input.path), ...Object.keys(lookups), ...Object.keys(links)];
  return [
    ...named.map((file) => beside(process.cwd(), file)),
    ...Object.keys(lookupsBeside).map((name) => beside(base, name)),
  ];
}

/** What is installed stays where it is. So do the hidden files of the home folder, which may hold passwords. */
function ownFileTest(request: BuildRequest, base: string): (file: string) => boolean {
  const withReal = (folder: string): string[] => [folder, realPathOf(folder) ?? folder];
  const [homes, stores] = [withReal(os.homedir()), withReal(request.store)];
  const programs = searchPath().flatMap(withReal);
  return (given) => {
    const file = path.resolve(given);
    const home = homes.find((each) => file.startsWith(`${each}/.`));
    const hidden = home && path.join(home, path.relative(home, file).split('/')[0] as string);
    if ((hidden && !isInside(base, hidden)) || stores.some((store) => isInside(file, store))) return false;
    return isUserFile(file, request) && (isInside(file, base) || !programs.includes(path.dirname(file)));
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
