// Makes inputs of the packages that came from this machine. The installer says which they are, in `direct_url.json`.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { type JobContext, noteInput, observeProcess, runProcess } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { attempt, namesIn, readText, realPathOf, statOf } from '../../util/files.js';
import { type Distribution, installedIn, isFromThisMachine } from './installed.js';
import {
  hasComputedMetadata,
  noteBackendReads,
  noteMentionedFiles,
  noteMetadata,
  withTheirSources,
} from './metadata-files.js';

export interface LocalPackages {
  /** The arguments with which uv installed. */
  install: string[];
  indexes: string[];
  /** The folders under `[tool.uv.sources]`. */
  folders: string[];
}

export interface LocalPackage {
  name: string;
  location: string;
  /** It is a folder, and the environment has a copy of its code or something compiled from it. */
  isBuilt: boolean;
}

const ARCHIVES = '*.{whl,gz,zip,html}';
const SOURCES = '*.{py,pyi,pyx,c,cc,cpp,h,hpp,rs}';
const NEVER_SOURCE = /^\.|^(__pycache__|node_modules)$|\.egg-info$/;
const BUILD_FOLDERS = ['build', 'dist', 'target'];

function localPackage({ name, record, origin }: Required<Distribution>): LocalPackage {
  const location = path.resolve(fileURLToPath(origin.url), origin.dir_info ? (origin.subdirectory ?? '') : '');
  const isPure = /^Root-Is-Purelib: true/im.test(readText(path.join(record, 'WHEEL')) ?? '');
  const isBuilt = origin.dir_info !== undefined && !(origin.dir_info.editable && isPure);
  return { name, location, isBuilt };
}

export function localPackages({ work }: Pick<JobContext, 'work'>): LocalPackage[] {
  return installedIn(work).filter(isFromThisMachine).map(localPackage);
}

/** Notes a package's files, but not what builds and runs leave among them. */
function noteSources(root: string, context: JobContext): void {
  const seen = new Set([realPathOf(context.store), realPathOf(root)]);
  const folders = [root];
  for (const folder of folders) {
    context.reported.patterns.push({ folder, glob: SOURCES }, { folder, glob: '*/__init__.{py,pyi}' });
    for (const name of namesIn(folder)) {
      if (NEVER_SOURCE.test(name) || (folder === root && BUILD_FOLDERS.includes(name))) continue;
      const file = path.join(folder, name);
      const info = statOf(file);
      if (info?.isFile() && !/\.(so|pyc)$/.test(name)) noteInput(file, context);
      if (!info?.isDirectory() || seen.has(realPathOf(file)) || fs.existsSync(path.join(file, 'pyvenv.cfg'))) continue;
      seen.add(realPathOf(file));
      folders.push(file);
    }
  }
}

function isFolder(file: string): boolean {
  return attempt(() => fs.statSync(file).isDirectory()) === true;
}

/**
 * uv keeps what it built from a folder until `pyproject.toml`, `setup.py` or `setup.cfg` changes, so the others are built
 * again. That may bring in further local packages. Returns the linked folders whose backends were observed.
 */
async function rebuildWithUv(uv: string, install: string[], context: JobContext): Promise<Set<string>> {
  const done = new Set<string>();
  const observed = new Set<string>();
  const isRebuilt = ({ name }: LocalPackage): boolean => install.includes(`--reinstall-package=${name}`);
  const isDue = (each: LocalPackage): boolean =>
    !done.has(each.location) && (isComputedLink(each) || (each.isBuilt && !isRebuilt(each)));
  // Requirements that only the kept metadata had are to go.
  const exact = install[0] === 'pip' ? ['--exact'] : [];
  const common = install.filter((word) => !word.startsWith('--reinstall-package='));
  for (;;) {
    const due = localPackages(context).filter(isDue);
    if (due.length === 0) return observed;
    for (const { location } of due) done.add(location);
    const words = [uv, ...common, ...exact, ...due.map(({ name }) => `--reinstall-package=${name}`)];
    const linked = due.filter(isComputedLink).map(({ location }) => location);
    if (linked.length === 0) {
      await runProcess(context, words);
      continue;
    }
    const { accesses, failure } = await observeProcess(context, words);
    if (failure) throw failure;
    if (!accesses) continue;
    noteBackendReads(linked, accesses, context);
    if (context.reported.observation?.isObserved) for (const folder of linked) observed.add(folder);
  }
}

function isComputedLink({ location, isBuilt }: LocalPackage): boolean {
  return !isBuilt && isFolder(location) && hasComputedMetadata(location);
}

export async function trackLocalPackages(step: LocalPackages, context: JobContext): Promise<void> {
  const uv = context.places[Place.tool('uv')];
  const observed = uv ? await rebuildWithUv(uv, step.install, context) : new Set();
  const packages = localPackages(context);
  for (const { location, isBuilt } of packages) {
    if (isBuilt) noteSources(location, context);
    else if (!isFolder(location)) noteInput(location, context);
  }
  const installed = packages.map(({ location }) => location).filter(isFolder);
  for (const folder of withTheirSources([...installed, ...step.folders])) {
    noteMetadata(folder, context);
    if (hasComputedMetadata(folder) && !observed.has(folder)) noteMentionedFiles(folder, context);
  }
  const { patterns } = context.reported;
  for (const folder of step.indexes) {
    if (isFolder(folder)) patterns.push({ folder, glob: ARCHIVES }, { folder, glob: `*/${ARCHIVES}` });
    else patterns.push({ folder: path.dirname(folder), glob: path.basename(folder) });
  }
}
