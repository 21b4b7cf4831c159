import path from 'node:path';
import type { ToolState } from '../cache/entry.js';
import { captureFile } from '../cache/file-state.js';
import { missingTool } from '../model/errors.js';
import type { Tool } from '../model/plan.js';
import { findOnPath, realPathOf, searchPath } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import type { FoundTool, Languages } from './context.js';

export async function findTools(tools: Tool[], env: NodeJS.ProcessEnv, languages: Languages): Promise<FoundTool[]> {
  const found: FoundTool[] = [];
  for (const tool of tools) {
    const sibling = found.find((other) => other.tool.name === tool.besideTool)?.path;
    const folders = [...(sibling ? [path.dirname(realPathOf(sibling) ?? sibling)] : []), ...searchPath()];
    const file = tool.commands.reduce<string | undefined>(
      (first, name) => first ?? findOnPath(name, folders),
      undefined,
    );
    if (file) found.push(await languages.identifyTool(tool, file, env));
    else if (tool.install && !found.some((other) => other.tool.name === tool.unless))
      throw missingTool(tool.commands[0] as string, tool.install);
  }
  return found;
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
