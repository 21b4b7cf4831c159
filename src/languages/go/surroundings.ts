// The files that Go looks for on its way up from the script. They count even for a script that imports nothing.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { foldersUpFrom } from '../../util/files.js';
import { ask } from './ask.js';
import { noteModule, notePath } from './report.js';
import type { Site } from './sites.js';

/** The paths of go.mod and go.work. */
export interface Surroundings {
  module?: string;
  workspace?: string;
}

function noteNearest(name: string, from: string, context: JobContext): string | undefined {
  return foldersUpFrom(from)
    .map((folder) => path.join(folder, name))
    .find((file) => notePath(file, context));
}

export function noteSurroundings({ folder, env }: Site, hasModules: boolean, context: JobContext): Surroundings {
  if (folder === context.work) return {};
  notePath(path.join(folder, 'default.pgo'), context);
  const { GOWORK: chosen, GO111MODULE: mode } = { ...context.env, ...env };
  if (hasModules || mode === 'off') return {};
  const module = noteNearest('go.mod', folder, context);
  let workspace = chosen === 'off' ? undefined : chosen;
  if (workspace && workspace !== 'auto') notePath(workspace, context);
  else if (chosen !== 'off') workspace = noteNearest('go.work', folder, context);
  const root = workspace ?? module;
  if (root) notePath(path.join(path.dirname(root), 'vendor/modules.txt'), context);
  return { module, workspace };
}

/** Returns the go.mod of each. One that is not imported still has a say in the versions of the others. */
export async function noteWorkspaceModules(workspace: string, site: Site, context: JobContext): Promise<string[]> {
  const go = context.places[Place.tool('go')] as string;
  const answer = await ask([go, 'work', 'edit', '-json'], site, context);
  const used: { DiskPath: string }[] = JSON.parse(answer).Use ?? [];
  const modules = used.map(({ DiskPath }) => path.resolve(path.dirname(workspace), DiskPath, 'go.mod'));
  for (const module of modules) noteModule(module, context);
  return modules;
}
