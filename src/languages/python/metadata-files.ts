// The files that a local package's metadata is made from: its requirements, version and entry points.
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { type Access, isUserFile, type JobContext, noteInput, noteLookup, outsideCache } from '../../build/step-api.js';
import { foldersUpFrom, isInside, readText, realPathOf, statOf } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';

const METADATA: string[] = ['pyproject.toml', 'setup.py', 'setup.cfg'];
const REQUIREMENTS: string[] = ['*requirements*.{txt,in}', 'requirements/*.{txt,in}'];
/** These may name further files. */
const REFERRING = /\.(toml|cfg|txt|in|py)$/;
/** What builds, runs and version control leave in a package. */
const LEFTOVER = /(^|\/)(\.git|\.hg|\.venv|site-packages|[^/]*\.egg-info)(\/|$)/;

function projectIn(folder: string): Table {
  try {
    return parse(readText(path.join(folder, 'pyproject.toml')) ?? '');
  } catch (error) {
    if (error instanceof TomlError) return {};
    throw error;
  }
}

function tableAt(table: Table, ...keys: string[]): Table | undefined {
  const value = keys.reduce<unknown>((outer, key) => (isTable(outer) ? outer[key] : undefined), table);
  return isTable(value) ? value : undefined;
}

/** By PEP 621, a backend may compute only what `[project]` lists as dynamic. */
export function hasComputedMetadata(folder: string): boolean {
  const project = tableAt(projectIn(folder), 'project');
  return !project || (Array.isArray(project.dynamic) && project.dynamic.length > 0);
}

/** These folders, and all that uv reaches from them. It installs no trace of one that has `package = false`. */
export function withTheirSources(folders: string[]): string[] {
  const all = new Set(folders);
  for (const folder of all) {
    const sources = Object.values(tableAt(projectIn(folder), 'tool', 'uv', 'sources') ?? {}).flat();
    for (const source of sources.filter(isTable)) {
      const named = typeof source.path === 'string' ? path.resolve(folder, source.path) : undefined;
      if (named && statOf(named)?.isDirectory()) all.add(named);
    }
  }
  return [...all];
}

export function noteMetadata(folder: string, context: JobContext): void {
  context.reported.patterns.push(...METADATA.map((glob) => ({ folder, glob })));
  // A member of a workspace takes its sources from the root.
  const root = foldersUpFrom(folder).find((each) => tableAt(projectIn(each), 'tool', 'uv', 'workspace'));
  if (root) noteInput(path.join(root, 'pyproject.toml'), context);
}

/** Python reads a module's bytecode in place of its source. */
function sourceOf(file: string): string {
  return file.replace(/\/__pycache__\/([^/.]+)\.[^/]*pyc$/, '/$1.py');
}

/** What the backends were seen to read. They also list the packages' folders, for files that a link does not need. */
export function noteBackendReads(folders: string[], accesses: Access[], context: JobContext): void {
  const roots = folders.flatMap((folder) => [folder, realPathOf(folder) ?? folder]);
  const isChange = ({ operation }: Access): boolean => operation === 'write' || operation === 'update';
  const written = new Set(accesses.filter(isChange).map((access) => path.resolve(access.path)));
  for (const { operation, path: accessed, found } of accesses) {
    const file = sourceOf(path.resolve(accessed));
    const root = roots.find((each) => isInside(file, each));
    const isRead = operation === 'read' && found === 'file' && statOf(file)?.isFile();
    if (written.has(file) || LEFTOVER.test(root ? path.relative(root, file) : file)) continue;
    if (root && isRead) noteInput(file, context);
    else if (root && found === 'absent' && !statOf(file) && !/__pycache__|\.py[ci]?$/.test(file))
      noteLookup(file, context);
    else if (isRead && isShared(file, roots, context)) noteInput(file, context);
  }
}

/** A file such as `../VERSION`, which several packages of one repository read. */
function isShared(file: string, roots: string[], context: JobContext): boolean {
  const isAbove = roots.some((root) => isInside(root, path.dirname(file)));
  const isOwn = isAbove && !path.basename(file).startsWith('.') && file !== context.script.path;
  return isOwn && isUserFile(file, context) && outsideCache(file, context) !== undefined;
}

/** The files that a word of the metadata could name: by its path, or as a module with or without an attribute. */
function filesNamedBy(word: string, folder: string): string[] {
  const module = word.replaceAll('.', '/');
  const modules = [module, path.dirname(module)].flatMap((each) => [`${each}.py`, `${each}/__init__.py`]);
  const isAttribute = /^\w+(\.\w+)*\.(__\w+__|version|VERSION)$/.test(word);
  const names = [word, ...(isAttribute ? modules.flatMap((each) => [each, `src/${each}`]) : [])];
  return names.map((name) => path.resolve(folder, name)).filter((file) => statOf(file)?.isFile());
}

/** For a backend that was not observed: the usual requirements files, and every file that the metadata mentions. */
export function noteMentionedFiles(folder: string, context: JobContext): void {
  context.reported.patterns.push(...REQUIREMENTS.map((glob) => ({ folder, glob })));
  const system = tableAt(projectIn(folder), 'build-system') ?? {};
  const backend = `${String(system['build-backend']).replace(/:.*/, '').replaceAll('.', '/')}.py`;
  const ownBackends = [system['backend-path'] ?? []].flat().map((each) => path.join(String(each), backend));
  const files = new Set([...METADATA, 'hatch_build.py', ...ownBackends].map((name) => path.resolve(folder, name)));
  for (const file of files) {
    if (!statOf(file)?.isFile() || !isUserFile(file, context) || file === context.script.path) continue;
    noteInput(file, context);
    const words = new Set((REFERRING.test(file) && readText(file)?.match(/[\w./-]+/g)) || []);
    for (const from of new Set([folder, path.dirname(file)]))
      for (const named of [...words].flatMap((word) => filesNamedBy(word, from))) files.add(named);
  }
}
