// Makes inputs of the packages that came from this machine. The installer says which they are, in `direct_url.json`.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { type JobContext, noteInput, runProcess } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { attempt, namesIn, readText, realPathOf, statOf } from '../../util/files.js';

export interface LocalPackages {
  /** The arguments with which uv installed. */
  install: string[];
  indexes: string[];
}

interface LocalPackage {
  name: string;
  location: string;
  /** It is a folder, and the environment has a copy of its code or something compiled from it. */
  isBuilt: boolean;
}

const METADATA = ['pyproject.toml', 'setup.py', 'setup.cfg'];
const ARCHIVES = '*.{whl,gz,zip,html}';
const SOURCES = '*.{py,pyi,pyx,c,cc,cpp,h,hpp,rs}';
const NEVER_SOURCE = /^\.|^(__pycache__|node_modules)$|\.egg-info$/;
const BUILD_FOLDERS = ['build', 'dist', 'target'];

function localPackage(record: string): LocalPackage[] {
  const origin = JSON.parse(readText(path.join(record, 'direct_url.json')) ?? '{}');
  if (!origin.url?.startsWith('file:') || origin.vcs_info) return [];
  const location = path.resolve(fileURLToPath(origin.url), origin.dir_info ? (origin.subdirectory ?? '') : '');
  const isPure = /^Root-Is-Purelib: true/im.test(readText(path.join(record, 'WHEEL')) ?? '');
  const isBuilt = origin.dir_info !== undefined && !(origin.dir_info.editable && isPure);
  return [{ name: path.basename(record).split('-')[0] as string, location, isBuilt }];
}

function localPackages(environment: string): LocalPackage[] {
  const inside = (folder: string): string[] => namesIn(folder).map((name) => path.join(folder, name));
  return inside(path.join(environment, 'lib'))
    .flatMap((version) => inside(path.join(version, 'site-packages')))
    .filter((record) => record.endsWith('.dist-info'))
    .flatMap(localPackage);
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

export async function trackLocalPackages({ install, indexes }: LocalPackages, context: JobContext): Promise<void> {
  const packages = localPackages(path.join(context.work, 'venv'));
  const uv = context.places[Place.tool('uv')];
  // uv keeps what it built from a folder until the folder's metadata changes.
  const again = packages.filter(({ isBuilt }) => isBuilt).map(({ name }) => `--reinstall-package=${name}`);
  if (uv && again.length > 0) await runProcess(context, [uv, ...install, ...again]);
  const { patterns } = context.reported;
  for (const { location, isBuilt } of packages) {
    if (isBuilt) noteSources(location, context);
    else if (isFolder(location)) patterns.push(...METADATA.map((glob) => ({ folder: location, glob })));
    else noteInput(location, context);
  }
  for (const folder of indexes) {
    if (isFolder(folder)) patterns.push({ folder, glob: ARCHIVES }, { folder, glob: `*/${ARCHIVES}` });
    else patterns.push({ folder: path.dirname(folder), glob: path.basename(folder) });
  }
}
