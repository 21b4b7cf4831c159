// Finds the real program behind the one that PATH gives.
import path from 'node:path';
import type { FoundTool } from '../../build/step-api.js';
import { Exit, PolyrunError } from '../../model/errors.js';
import type { Tool } from '../../model/plan.js';
import { findOnPath, realPathOf, searchPath } from '../../util/files.js';
import { ask } from '../../util/probe.js';
import type { VersionManager } from '../recipe.js';
import { RECIPES } from '../registry.js';
import { miseSelection } from './mise.js';
import { shimManagerBehind } from './version-managers.js';
import { voltaSelection } from './volta.js';

/** The real program tells when the toolchain changes, and also starts faster than a stub. */
export async function identifyTool(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool> {
  const selection = (await miseSelection(file, env)) ?? (await voltaSelection(file, env));
  if (!selection) return behindStub(tool, file, env);
  const { program, settings, variables } = selection;
  const isShim = (candidate: string): boolean => realPathOf(candidate) === realPathOf(file);
  const found = program
    ? await behindStub(tool, program, { ...selection.env, ...env })
    : { tool, path: file, files: nextOnPath(file, isShim), variables: [] };
  return {
    ...found,
    files: [...new Set([...found.files, ...settings])],
    variables: [...found.variables, ...variables],
  };
}

async function behindStub(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool> {
  const manager = managerOf(file, env);
  if (!manager) return { tool, path: file, files: [file, ...behindCompilerCache(file)], variables: [] };
  const name = path.basename(file);
  const answer = manager.knownChoice
    ? { ok: true, text: manager.knownChoice }
    : await ask([manager.program, 'which', name], env);
  if (answer.ok && path.isAbsolute(answer.text)) {
    return { tool, path: answer.text, files: [answer.text, ...manager.settings], variables: manager.variables };
  }
  if (!tool.install) return { tool, path: file, files: [file], variables: [] };
  throw new PolyrunError(`${path.basename(manager.program)} has no ${name} to offer`, {
    exit: Exit.notFound,
    output: answer.text,
    hint: manager.hint ?? `install ${tool.install}`,
  });
}

function managerOf(file: string, env: NodeJS.ProcessEnv): VersionManager | undefined {
  for (const recipe of RECIPES) {
    const manager = recipe.versionManager?.(file, env);
    if (manager) return manager;
  }
  return shimManagerBehind(file);
}

/** ccache and sccache can pose as the compiler, which is then the next of that name on PATH. */
function behindCompilerCache(file: string): string[] {
  const isCache = (candidate: string): boolean => /\/s?ccache$/.test(realPathOf(candidate) ?? '');
  return isCache(file) ? nextOnPath(file, isCache) : [];
}

function nextOnPath(file: string, isStub: (candidate: string) => boolean): string[] {
  const namesakes = searchPath().flatMap((folder) => findOnPath(path.basename(file), [folder]) ?? []);
  return namesakes.filter((namesake) => !isStub(namesake)).slice(0, 1);
}
