// The step that compiles a script as `go run` does in the script's folder.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, runProcess } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { namesIn, readText, removeTree } from '../../util/files.js';
import { askList, failureOf } from './ask.js';
import type { Setting } from './cgo.js';
import { askEnvironment, type GoEnv, noteEnvironment } from './environment.js';
import { buildFlags } from './flags.js';
import { goImports, type Import } from './imports.js';
import { type GoSource, otherSources, writeOverlay } from './overlay.js';
import { type GoPackage, isDownloaded, notePackages } from './report.js';
import { noteGopathShadows, noteModuleShadows } from './shadows.js';
import { type Site, scratchOf, sitesFor } from './sites.js';
import {
  noteFlagFiles,
  noteLocalModules,
  noteSurroundings,
  noteWorkspaceModules,
  type Surroundings,
} from './surroundings.js';

/** The commands lack only their sources. */
export interface GoBuild extends GoSource {
  compile: string[];
  list: string[];
}

/** With these, a program other than Go's own takes part, or a tool reads its flags from a file. */
const BRINGS_TOOL = /-(toolexec|extld|linkmode)|(^|[= ])@/;

/** Only a shortcut past `go list`, which is asked whenever this cannot tell. */
function readsOnlyStandardLibrary(imports: Import[], { GOROOT }: GoEnv): boolean {
  const isStandard = (name: string): boolean =>
    !name.includes('.') && namesIn(path.join(GOROOT, 'src', name)).some((file) => file.endsWith('.go'));
  return imports.every(({ path: name }) => name !== 'embed' && isStandard(name));
}

/** `go run` leaves DWARF out too, which saves a quarter of the time. But only polyrun's flag shows in the build info. */
function canOmitDwarf(flags: string[], imports: Import[], packages: GoPackage[], { settings }: JobContext): boolean {
  const used = [
    ...imports.map((each) => each.path),
    ...packages.flatMap((each) => (!each.Standard && each.Imports) || []),
  ];
  return !settings.debug && !flags.some((flag) => /^--?(ld|gc)flags/.test(flag)) && !used.includes('runtime/debug');
}

async function compile(words: string[], packages: GoPackage[], setting: Setting, context: JobContext): Promise<void> {
  const { site, flags } = setting;
  const native = packages.filter((each) => !each.Standard && (each.CgoFiles || (each.SFiles && !isDownloaded(each))));
  if (native.length > 0 || flags.some((flag) => BRINGS_TOOL.test(flag)))
    await (await import('./native.js')).compileNative(words, native, setting, context);
  else await runProcess(context, words, { cwd: site.folder, env: site.env });
}

/** Returns the error if Go cannot load the packages and another site may be tried. Any other is thrown. */
async function buildAt(
  site: Site,
  build: GoBuild,
  imports: Import[],
  context: JobContext,
): Promise<PolyrunError | undefined> {
  const surroundingsFor = (mode = '', workspace = ''): Surroundings =>
    build.hasModules ? {} : noteSurroundings(site.folder, mode, workspace, context);
  let settings: GoEnv;
  try {
    settings = await askEnvironment(site, context);
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    // A go.mod or go.work asks for a toolchain that is not to be had.
    const { GO111MODULE, GOWORK } = { ...context.env, ...site.env };
    surroundingsFor(GO111MODULE, GOWORK === 'auto' ? '' : GOWORK);
    return error;
  }
  await noteEnvironment(settings, site, context);
  const flags = buildFlags(settings.GOFLAGS, context);
  const usesCgo = imports.some((each) => each.path === 'C');
  const { overlay, sources } = writeOverlay(build, site.folder, usesCgo, flags, context);
  noteFlagFiles(flags, site, context);
  const { module, workspace } = surroundingsFor(settings.GO111MODULE, settings.GOWORK);
  const isGopathMode = settings.GOMOD === '';
  const isAlone = readsOnlyStandardLibrary(imports, settings);

  let packages: GoPackage[] = [];
  const list = async (): Promise<void> => {
    packages = await askList([...build.list, ...sources], site, context);
  };
  const isListed = !isAlone || isGopathMode;
  const listFailure = isListed ? await failureOf(list) : undefined;
  notePackages(packages, context);
  const setting: Setting = { site, settings, flags, overlay };
  const linking = canOmitDwarf(flags, imports, packages, context) ? ['-ldflags=-w'] : [];
  const failure = await failureOf(() =>
    compile([...build.compile, ...linking, ...sources], packages, setting, context),
  );
  if (failure) {
    if (!(isListed ? listFailure : await failureOf(list))) throw failure;
    const members = workspace ? await noteWorkspaceModules(workspace, site, context).catch((): string[] => []) : [];
    // Without its workspace, a member would get other versions of its imports.
    if (!isAlone && module && members.includes(module)) throw failure;
    return failure;
  }
  if (listFailure) throw listFailure;
  if (isGopathMode) noteGopathShadows(packages, settings.GOPATH, context);
  else if (!isAlone) {
    const roots = await noteLocalModules({ module, workspace }, flags, site, context);
    noteModuleShadows(packages, roots, context);
  } else if (workspace) await noteWorkspaceModules(workspace, site, context);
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
