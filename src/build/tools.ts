import path from 'node:path';
import type { ToolState } from '../cache/entry.js';
import { captureFile } from '../cache/file-state.js';
import { managerOf } from '../languages/toolchains/version-managers.js';
import { Exit, missingTool, PolyrunError } from '../model/errors.js';
import type { Tool } from '../model/plan.js';
import { findOnPath, realPathOf, searchPath } from '../util/files.js';
import { ask } from '../util/probe.js';
import { quote } from '../util/shell.js';
import { stampAt } from '../util/stamp.js';

export interface FoundTool {
  tool: Tool;
  path: string;
  /** The program and the files that choose it. */
  files: string[];
  /** The variables that choose it. */
  variables: string[];
}

export async function findTools(tools: Tool[], env: NodeJS.ProcessEnv): Promise<FoundTool[]> {
  const found: FoundTool[] = [];
  for (const tool of tools) {
    const sibling = found.find((other) => other.tool.name === tool.besideTool)?.path;
    const folders = [...(sibling ? [path.dirname(realPathOf(sibling) ?? sibling)] : []), ...searchPath()];
    const file = tool.commands.reduce<string | undefined>(
      (first, name) => first ?? findOnPath(name, folders),
      undefined,
    );
    if (file) found.push(await lookBehind(tool, file, env));
    else if (tool.install && !found.some((other) => other.tool.name === tool.unless))
      throw missingTool(tool.commands[0] as string, tool.install);
  }
  return found;
}

/** The real program tells when the toolchain changes, and also starts faster than a stub. */
async function lookBehind(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool> {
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
    hint:
      env.RUSTUP_TOOLCHAIN && manager.variables.includes('RUSTUP_TOOLCHAIN')
        ? `run: rustup toolchain install ${quote(env.RUSTUP_TOOLCHAIN)}`
        : `install ${tool.install}`,
  });
}

/** ccache and sccache can pose as the compiler, which is then the next of that name on PATH. */
function behindCompilerCache(file: string): string[] {
  const isCache = (candidate: string): boolean => /\/s?ccache$/.test(realPathOf(candidate) ?? '');
  if (!isCache(file)) return [];
  const namesakes = searchPath().flatMap((folder) => findOnPath(path.basename(file), [folder]) ?? []);
  return namesakes.filter((namesake) => !isCache(namesake)).slice(0, 1);
}

function filesOf({ tool, files }: FoundTool): string[] {
  return tool.role === 'not-in-result' ? [] : [...files, ...(tool.settings ?? [])];
}

/** Hashes the tools once the first step is under way, beside it. `replaced` are those that changed in between. */
export function captureToolsSoon(found: FoundTool[]): Promise<{ tools: ToolState[]; replaced: string[] }> {
  const stamps = new Map(found.flatMap(filesOf).map((file) => [file, stampAt(file)]));
  return new Promise((resolve) => setImmediate(resolve)).then(() => ({
    tools: found.map((each) => ({
      name: each.tool.name,
      path: each.path,
      files: filesOf(each).map((file) => captureFile(file)),
      neededToRun: each.tool.role === 'needed-to-run',
    })),
    replaced: [...stamps.keys()].filter((file) => stamps.get(file) !== stampAt(file)),
  }));
}
