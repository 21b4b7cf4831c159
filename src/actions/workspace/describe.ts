// Puts a script's workspace on disk, from the same Plan and dependency stage as a run.
import fs from 'node:fs';
import path from 'node:path';
import type { BuildRequest } from '../../build/context.js';
import { prepareStage } from '../../build/prepare.js';
import { type Entry, entryFile } from '../../cache/entry.js';
import type { Recipe } from '../../languages/recipe.js';
import { RECIPES } from '../../languages/registry.js';
import { extensionOf } from '../../languages/source.js';
import type { Tooling, Workspace, WorkspaceInput } from '../../languages/tooling.js';
import { PolyrunError } from '../../model/errors.js';
import type { LoadedScript } from '../../model/parsed-script.js';
import type { Stage } from '../../model/plan.js';
import { type Script, shownName } from '../../model/script.js';
import { headerOf, masked } from '../../script/header.js';
import { languageOf } from '../../script/language.js';
import { isInside, realPathOf } from '../../util/files.js';
import { replaceFiles } from './files.js';
import type { Tools } from './toolbox.js';

export interface Language {
  recipe: Recipe;
  tooling: Tooling;
}

export interface WrittenWorkspace extends Workspace {
  input: WorkspaceInput;
  /** The files that are new or changed. */
  written: string[];
}

/** `purpose` names what is wanted of the language, for the error where it has none. */
export async function toolingOf(loaded: LoadedScript, purpose: string): Promise<Language> {
  const recipe = languageOf(loaded);
  if (recipe?.tooling) return { recipe, tooling: await recipe.tooling() };
  const names = RECIPES.filter((each) => each.tooling).map(({ name }) => name);
  const hint = recipe ? `it has one for ${names.join(', ')}` : 'say its language with --lang';
  throw new PolyrunError(`polyrun has no ${purpose} for ${recipe?.name ?? 'this language'}`, {
    file: shownName(loaded.script),
    hint,
  });
}

export function dependencyStageOf({ plan }: LoadedScript): Stage | undefined {
  return plan.stages.find(({ name }) => name === 'deps');
}

export async function installDependencies(request: BuildRequest): Promise<Entry | undefined> {
  const stage = dependencyStageOf(request);
  try {
    return stage && (await prepareStage(request, stage, false));
  } finally {
    request.progress.end();
  }
}

export function maskedText(script: Script, { name, comments }: Recipe): string {
  return masked(script.text, headerOf(script, name), comments.line[0] as string);
}

/** The text that a server or a checker sees. A section keeps the numbers that its lines have in the whole file. */
export function documentText(script: Script, recipe: Recipe, { complete }: Workspace): string {
  const text = '\n'.repeat(script.linesBefore ?? 0) + maskedText(script, recipe);
  return complete?.(text) ?? text;
}

/** `folder` is the work folder of a lasting entry, whose lock the caller holds. */
export async function writeWorkspace(
  loaded: LoadedScript,
  { recipe, tooling }: Language,
  setting: { folder: string; deps?: Entry; tools: Tools; isForServer: boolean },
): Promise<WrittenWorkspace> {
  const { script, manifest } = loaded;
  // Tools answer with real paths.
  const folder = realPathOf(setting.folder) ?? setting.folder;
  const ofScriptisto = (manifest.scriptisto?.files ?? []).map((file) => [file.path, file.content]);
  const input: WorkspaceInput = {
    ...loaded,
    ...setting,
    folder,
    copy: path.join(folder, `polyrun-copy${extensionOf(script, recipe)}`),
    deps: setting.deps && realPathOf(entryFile.work(setting.deps)),
    files: { ...manifest.files, ...Object.fromEntries(ofScriptisto) },
  };
  const workspace = await tooling.workspace(input);
  if (isInside(workspace.document, folder)) input.copy = workspace.document;
  const copy = { path: path.relative(folder, input.copy), text: documentText(script, recipe, workspace) };
  const written = await replaceFiles([copy, ...workspace.files], folder);
  if (isInside(workspace.root, folder)) fs.mkdirSync(workspace.root, { recursive: true });
  return { ...workspace, input, written };
}

/** The user's file that a tool's path stands for. */
export function userPathOf(file: string, { document, input }: WrittenWorkspace): string {
  if (file === document || file === input.copy) return input.script.path;
  return (isInside(file, input.folder) && realPathOf(file)) || file;
}
