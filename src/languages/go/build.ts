// The step that compiles a script as `go run` does in the script's folder.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, runProcess } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { namesIn, readText, realPathOf, removeTree } from '../../util/files.js';
import { askList } from './ask.js';
import { goImports, type Import } from './imports.js';
import { type GoSource, otherSources, writeOverlay } from './overlay.js';
import { type GoPackage, notePackages } from './report.js';
import { type Site, scratchOf, sitesFor } from './sites.js';
import { noteSurroundings, noteWorkspaceModules } from './surroundings.js';

/** The commands lack only their sources. */
export interface GoBuild extends GoSource {
  compile: string[];
  list: string[];
}

/** Only a shortcut past `go list`, which is asked whenever this cannot tell. */
function readsOnlyStandardLibrary(imports: Import[], { places }: JobContext): boolean {
  const go = places[Place.tool('go')] as string;
  const library = path.resolve(realPathOf(go) ?? go, '../../src');
  if (!fs.existsSync(path.join(library, 'runtime/proc.go'))) return false;
  const isStandard = (name: string): boolean =>
    !name.includes('.') && namesIn(path.join(library, name)).some((file) => file.endsWith('.go'));
  return imports.every(({ path: name }) => name !== 'embed' && isStandard(name));
}

/** The error of a failed command. */
async function failureOf(work: Promise<unknown>): Promise<PolyrunError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof PolyrunError) return error;
    throw error;
  }
}

/** Returns the error if Go cannot load the packages and another site may be tried. Any other is thrown. */
async function buildAt(
  site: Site,
  build: GoBuild,
  imports: Import[],
  context: JobContext,
): Promise<PolyrunError | undefined> {
  const preambles = imports.filter((each) => each.path === 'C').map((each) => each.comment);
  const sources = writeOverlay(build, site.folder, preambles.length > 0, context);
  const list = (): Promise<GoPackage[]> => askList([...build.list, ...sources], site, context);
  const { module, workspace } = noteSurroundings(site, build.hasModules, context);
  const options = { cwd: site.folder, env: site.env };
  const failure = await failureOf(runProcess(context, [...build.compile, ...sources], options));
  const isAlone = readsOnlyStandardLibrary(imports, context);
  if (failure) {
    if (!(await failureOf(list()))) throw failure;
    const members = workspace ? await noteWorkspaceModules(workspace, site, context).catch((): string[] => []) : [];
    // Without its workspace, a member would get other versions of its imports.
    if (!isAlone && module && members.includes(module)) throw failure;
    return failure;
  }
  if (isAlone) return undefined;
  const packages = await list();
  notePackages(packages, context);
  if (workspace) await noteWorkspaceModules(workspace, site, context);
  const main = packages.find((each) => !each.DepOnly && each.CgoFiles);
  if (main) await (await import('./cgo.js')).noteCgoInputs(main, preambles, site, context);
  return undefined;
}

export async function buildGo(build: GoBuild, context: JobContext): Promise<void> {
  const others = otherSources(context).map((file) => readText(path.join(context.work, file)) ?? '');
  const imports = [context.code, ...others].flatMap(goImports);
  const paths = imports.map((each) => each.path);
  fs.mkdirSync(scratchOf(context), { recursive: true });
  let shown: PolyrunError | undefined;
  for (const site of sitesFor(paths, build.hasModules, context)) {
    const failure = await buildAt(site, build, imports, context);
    if (!failure) return removeTree(scratchOf(context));
    shown ??= failure;
  }
  throw shown;
}
