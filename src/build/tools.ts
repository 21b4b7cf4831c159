// Finds the programs that a job runs, and what identifies them.
import os from 'node:os';
import path from 'node:path';
import type { ToolState } from '../cache/entry.js';
import { captureFile } from '../cache/file-state.js';
import { Exit, missingTool, PolyrunError } from '../shared/errors.js';
import { findOnPath, realPathOf, searchPath, statOf } from '../shared/files.js';
import type { Tool } from '../shared/plan.js';
import { ask } from './process.js';

export interface FoundTool {
  tool: Tool;
  path: string;
  /** The program and the files that choose it. */
  files: string[];
  /** The variables that choose it. */
  variables: string[];
}

interface VersionManager {
  program: string;
  settings: string[];
  variables: string[];
}

const SHIM_MANAGERS: string[] = ['pyenv', 'rbenv', 'goenv', 'nodenv', 'jenv', 'asdf'];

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

/** A version manager's stub never changes, so it is asked for the real program, which also starts faster. */
async function lookBehind(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool> {
  const manager = managerOf(file);
  if (!manager) return { tool, path: file, files: [file, ...behindCompilerCache(file)], variables: [] };
  const name = path.basename(file);
  const answer = await ask([manager.program, 'which', name], env);
  if (answer.ok && path.isAbsolute(answer.text)) {
    return { tool, path: answer.text, files: [answer.text, ...manager.settings], variables: manager.variables };
  }
  if (!tool.install) return { tool, path: file, files: [file], variables: [] };
  throw new PolyrunError(`${path.basename(manager.program)} has no ${name} to offer`, {
    exit: Exit.notFound,
    output: answer.text,
    hint: `install ${tool.install}`,
  });
}

function managerOf(file: string): VersionManager | undefined {
  const folder = path.dirname(file);
  const rustup = path.join(folder, 'rustup');
  if (file !== rustup && statOf(rustup)?.ino === statOf(file)?.ino) {
    const home = process.env.RUSTUP_HOME || path.join(os.homedir(), '.rustup');
    return { program: rustup, settings: [path.join(home, 'settings.toml')], variables: ['RUSTUP_TOOLCHAIN'] };
  }
  const root = path.dirname(folder);
  const name = path.basename(root).replace(/^\./, '');
  if (path.basename(folder) !== 'shims' || !SHIM_MANAGERS.includes(name)) return undefined;
  const program = findOnPath(name, [path.join(root, 'bin'), ...searchPath()]);
  const setting = name === 'asdf' ? path.join(os.homedir(), '.tool-versions') : path.join(root, 'version');
  return program ? { program, settings: [setting], variables: [`${name.toUpperCase()}_VERSION`] } : undefined;
}

/** ccache and sccache can pose as the compiler, which is then the next of that name on PATH. */
function behindCompilerCache(file: string): string[] {
  const isCache = (candidate: string): boolean => /\/s?ccache$/.test(realPathOf(candidate) ?? '');
  if (!isCache(file)) return [];
  const namesakes = searchPath().flatMap((folder) => findOnPath(path.basename(file), [folder]) ?? []);
  return namesakes.filter((namesake) => !isCache(namesake)).slice(0, 1);
}

export function captureTool({ tool, path: program, files }: FoundTool): ToolState {
  const states =
    tool.role === 'not-in-result' ? [] : [...files, ...(tool.settings ?? [])].map((file) => captureFile(file));
  return { name: tool.name, path: program, files: states, neededToRun: tool.role === 'needed-to-run' };
}
