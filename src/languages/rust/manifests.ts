// The manifests that Cargo loads for local packages, whether or not it goes on to compile them.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteLookup } from '../../build/step-api.js';
import { foldersUpFrom, readText } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';
import { readTable, replacementsIn, tablesIn } from './config.js';
import { noteCandidate } from './libraries.js';

export interface ManifestsStep {
  /** The manifest that polyrun wrote. */
  root: string;
  /** Packages that it may not lead to. */
  folders: string[];
  /** Files of Cargo's configuration that bear on the result. */
  files: string[];
}

interface Manifest {
  folder: string;
  table: Table;
}

const GROUPS: string[] = ['dependencies', 'build-dependencies', 'build_dependencies'];
/** Cargo reads these of the root package only. */
const DEV_GROUPS: string[] = ['dev-dependencies', 'dev_dependencies'];

/** For resolving. */
export async function noteManifests({ root, folders, files }: ManifestsStep, context: JobContext): Promise<void> {
  for (const file of files) noteCandidate(file, context);
  readPackages(root, folders, context);
}

/** For building, in which the targets that Cargo finds by their names count too. */
export function notePackages(root: string, folders: string[], context: JobContext): void {
  for (const { folder, table } of readPackages(root, folders, context)) {
    const { package: facts, lib } = table;
    if (!isTable(facts) || facts.build === undefined) noteLookup(path.join(folder, 'build.rs'), context);
    if (!isTable(lib) || lib.path === undefined) noteLookup(path.join(folder, 'src/lib.rs'), context);
  }
}

function readPackages(root: string, folders: string[], context: JobContext): Manifest[] {
  const manifests: Manifest[] = [];
  const own = readManifest(path.dirname(root), context);
  const packages = new Set([
    ...folders,
    ...replacementsIn(own.table, own.folder),
    ...dependenciesOf(own, own, [...GROUPS, ...DEV_GROUPS]),
  ]);
  // The set grows while it is walked.
  for (const folder of packages) {
    const manifest = readManifest(folder, context);
    manifests.push(manifest);
    for (const next of dependenciesOf(manifest, workspaceOf(manifest, context), GROUPS)) packages.add(next);
  }
  return manifests;
}

function readManifest(folder: string, context: JobContext): Manifest {
  const file = path.join(folder, 'Cargo.toml');
  noteCandidate(file, context);
  return { folder, table: readTable(readText(file) ?? '') ?? {} };
}

function workspaceOf(manifest: Manifest, context: JobContext): Manifest | undefined {
  for (const folder of foldersUpFrom(manifest.folder)) {
    const candidate = folder === manifest.folder ? manifest : readManifest(folder, context);
    const { workspace, package: facts } = candidate.table;
    if (isTable(workspace) && (candidate === manifest || !excludes(candidate, manifest.folder))) return candidate;
    if (isTable(facts) && typeof facts.workspace === 'string')
      return readManifest(path.resolve(folder, facts.workspace), context);
  }
  return undefined;
}

/** A member that is named outright wins over `exclude`. */
function excludes({ folder, table }: Manifest, member: string): boolean {
  const { exclude, members } = table.workspace as Table;
  const covers = (list: unknown): boolean =>
    Array.isArray(list) && list.some((name) => foldersUpFrom(member).includes(path.resolve(folder, String(name))));
  return covers(exclude) && !covers(members);
}

/** The folders of a package's path dependencies, on every platform. */
function dependenciesOf({ folder, table }: Manifest, workspace: Manifest | undefined, groups: string[]): string[] {
  const lists = [table, ...tablesIn(table.target)].flatMap((each) => groups.map((group) => each[group]));
  const shared = (workspace?.table.workspace as Table | undefined)?.dependencies;
  return lists
    .filter(isTable)
    .flatMap((list) => Object.entries(list))
    .flatMap(([name, written]) => {
      const inherits = isTable(written) && written.workspace === true && workspace !== undefined && isTable(shared);
      const dependency = inherits ? shared[name] : written;
      if (!isTable(dependency) || typeof dependency.path !== 'string') return [];
      return [path.resolve(inherits ? workspace.folder : folder, dependency.path)];
    });
}
