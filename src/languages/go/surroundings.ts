// The files that Go looks for on its way up from the script. They count even for a script that imports nothing.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteLookup } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { beside, foldersUpFrom, readText, statOf } from '../../util/files.js';
import { ask } from './ask.js';
import { flagValues } from './flags.js';
import { noteModule, notePath } from './report.js';
import type { Site } from './sites.js';

/** The paths of go.mod and go.work. */
export interface Surroundings {
  module?: string;
  workspace?: string;
}

/** What `go mod edit -json` and `go work edit -json` print. */
interface Description {
  Module?: { Path: string };
  Use?: { DiskPath: string }[] | null;
  Replace?: { Old: { Path: string }; New: { Path: string; Version?: string } }[] | null;
}

/** The files that `-pgo` and `-modfile` name, or stand for. */
export function noteFlagFiles(flags: string[], { folder }: Site, context: JobContext): void {
  const profile = flagValues('pgo', flags).at(-1) ?? 'auto';
  if (profile !== 'off') notePath(beside(folder, profile === 'auto' ? 'default.pgo' : profile), context);
  const modfile = flagValues('modfile', flags).at(-1);
  if (modfile) noteModule(beside(folder, modfile), context);
}

function noteNearest(name: string, from: string, context: JobContext): string | undefined {
  return foldersUpFrom(from)
    .map((folder) => path.join(folder, name))
    .find((file) => notePath(file, context));
}

/** `mode` is GO111MODULE, and `chosen` is GOWORK. */
export function noteSurroundings(folder: string, mode: string, chosen: string, context: JobContext): Surroundings {
  if (folder === context.work || mode === 'off') return {};
  const module = noteNearest('go.mod', folder, context);
  if (module) noteModule(module, context);
  let workspace: string | undefined;
  if (chosen !== 'off') {
    const isNamed = context.env.GOWORK && context.env.GOWORK !== 'auto';
    const nearest = isNamed ? undefined : noteNearest('go.work', folder, context);
    workspace = chosen || nearest;
  }
  if (workspace) for (const file of [workspace, `${workspace}.sum`]) notePath(file, context);
  const root = workspace ?? module;
  if (root) {
    const vendor = path.join(path.dirname(root), 'vendor');
    noteLookup(vendor, context);
    if (statOf(vendor)) notePath(path.join(vendor, 'modules.txt'), context);
  }
  return { module, workspace };
}

async function describe(kind: 'mod' | 'work', file: string, site: Site, context: JobContext): Promise<Description> {
  const go = context.places[Place.tool('go')] as string;
  // An empty GOFLAGS would leave in force what `go env -w` has set.
  const plain = { ...site, env: { ...site.env, GOFLAGS: '-buildvcs=false' } };
  return JSON.parse(await ask([go, kind, 'edit', '-json', file], plain, context));
}

function usedModules(workspace: string, { Use }: Description): string[] {
  return (Use ?? []).map(({ DiskPath }) => path.resolve(path.dirname(workspace), DiskPath, 'go.mod'));
}

/** Returns the go.mod of each. */
export async function noteWorkspaceModules(workspace: string, site: Site, context: JobContext): Promise<string[]> {
  const modules = usedModules(workspace, await describe('work', workspace, site, context));
  for (const module of modules) noteModule(module, context);
  return modules;
}

/**
 * Returns the folder of each main module and local replacement, by the module's path.
 * One that is not imported still has a say in the versions of the others.
 */
export async function noteLocalModules(
  { module, workspace }: Surroundings,
  flags: string[],
  site: Site,
  context: JobContext,
): Promise<Map<string, string>> {
  const roots = new Map<string, string>();
  const noteReplacements = (folder: string, { Replace }: Description): void => {
    for (const { Old, New } of (Replace ?? []).filter((each) => !each.New.Version)) {
      roots.set(Old.Path, path.resolve(folder, New.Path));
      notePath(path.resolve(folder, New.Path, 'go.mod'), context);
    }
  };
  let modules = module ? [module] : [];
  if (workspace) {
    const description = await describe('work', workspace, site, context);
    noteReplacements(path.dirname(workspace), description);
    modules = usedModules(workspace, description);
  }
  const modfile = flagValues('modfile', flags).at(-1);
  for (const goMod of modules) {
    noteModule(goMod, context);
    const file = modfile ? beside(site.folder, modfile) : goMod;
    if (readText(file) === undefined) continue;
    const description = await describe('mod', file, site, context);
    if (description.Module) roots.set(description.Module.Path, path.dirname(goMod));
    noteReplacements(path.dirname(goMod), description);
  }
  return roots;
}
