// uv reads a script's `[tool.uv]` from a copy in the cache, so the paths in it are made absolute first.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { stringify } from 'smol-toml';
import type { ParsedScript } from '../../model/parsed-script.js';
import { attempt, statOf } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';

const LOCATION_KEYS = ['find-links', 'index-url', 'extra-index-url'];
const REQUIREMENT_KEYS = ['override-dependencies', 'constraint-dependencies', 'build-constraint-dependencies'];
/** uv takes these in a project, and refuses them in a script. */
const PROJECT_KEYS = [
  'pip',
  'environments',
  'required-environments',
  'dev-dependencies',
  'package',
  'managed',
  'default-groups',
  'dependency-groups',
  'conflicts',
  'workspace',
  'build-backend',
  'cache-keys',
  'add-bounds',
  'publish-url',
  'trusted-publishing',
  'check-url',
  'audit',
  'python-install-mirror',
  'pypy-install-mirror',
  'python-downloads-json-url',
];

export function hasProjectSettings(uv: Table): boolean {
  return PROJECT_KEYS.some((key) => uv[key] !== undefined);
}

export interface ToolTable {
  tool: Table;
  /** The local files and folders in which uv looks for packages. */
  indexes: string[];
  /** The folders under `[tool.uv.sources]`, by the names of their packages. */
  folders: Record<string, string>;
}

export function withProjectRoot(requirement: string, base: string): string {
  return requirement.replace(/file:\/{0,3}\$\{PROJECT_ROOT\}/, () => pathToFileURL(base).href);
}

/** Changes a key's string, or each string of its list. Other values are left for uv to refuse. */
function update(table: unknown, key: string, change: (text: string) => string): void {
  if (!isTable(table) || table[key] === undefined) return;
  const changed = (value: unknown): unknown => (typeof value === 'string' ? change(value) : value);
  const value = table[key];
  table[key] = Array.isArray(value) ? value.map(changed) : changed(value);
}

/** Unlike `structuredClone`, this keeps the form of TOML's dates. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (!isTable(value) || value instanceof Date) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]));
}

/** uv's lock says of each folder whether it is linked, so with one `linksFolders` must be off. */
export function toolTable({ manifest, base }: ParsedScript, linksFolders = true): ToolTable {
  const tool = copyOf(manifest.python?.tool ?? {}) as Table;
  const uv = isTable(tool.uv) ? tool.uv : {};
  const indexes: string[] = [];
  const folders: Record<string, string> = {};
  const absolute = (file: string): string => (file.startsWith('file:') ? file : path.resolve(base, file));
  const located = (location: string): string => {
    const isUrl = location.includes('://');
    const local = isUrl ? attempt(() => fileURLToPath(location)) : absolute(location);
    if (local) indexes.push(local);
    return isUrl ? location : absolute(location);
  };
  const sources = Object.entries(uv.sources ?? {}).flatMap(([name, each]) => [each].flat().map((one) => [name, one]));
  for (const [name, source] of sources) {
    if (typeof source?.path !== 'string') continue;
    source.path = absolute(source.path);
    if (!statOf(source.path)?.isDirectory()) continue;
    folders[name] = source.path;
    // An edit of a linked folder needs no install.
    if (linksFolders && source.package !== false) source.editable ??= true;
  }
  for (const key of LOCATION_KEYS) update(uv, key, located);
  for (const index of Array.isArray(uv.index) ? uv.index : []) update(index, 'url', located);
  for (const key of REQUIREMENT_KEYS) update(uv, key, (text) => withProjectRoot(text, base));
  update(uv, 'cache-dir', absolute);
  return { tool, indexes, folders };
}

/** A script that is nothing but this metadata. */
export function scriptBlock(metadata: Table): string {
  const lines = stringify(metadata, { numbersAsFloat: true }).split('\n');
  return ['/// script', ...lines, '///'].map((line) => `${`# ${line}`.trimEnd()}\n`).join('');
}
