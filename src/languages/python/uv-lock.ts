// uv's lock file, which has the same name beside a script as polyrun's.
import path from 'node:path';
import { parse, stringify, TomlError } from 'smol-toml';
import { PolyrunError } from '../../model/errors.js';
import type { LockedSet } from '../../model/plan.js';
import type { Script } from '../../model/script.js';
import { isTable, type Table } from '../../util/table.js';
import { damagedLock, type LockContent, lockDocument, lockPathOf } from '../lock-file.js';
import { PINS, type Pin, parsePins } from './pins.js';

export const UV_LOCK = 'uv.lock';
const VERSION = 1;
const PATH_KEYS: string[] = ['directory', 'editable', 'virtual', 'path', 'registry'];
const STRING_VALUE = /\b(\w+) = ("(?:[^"\\\n]|\\.)*"|'[^'\n]*')/g;

export interface Edge {
  name: string;
  version?: string;
  source?: Table;
  marker?: string;
  extra?: string[];
}

export interface LockedFile {
  url?: string;
  path?: string;
  filename?: string;
  hash?: string;
}

export interface LockedPackage {
  name: string;
  version?: string;
  source: Record<string, string | undefined>;
  'resolution-markers'?: string[];
  dependencies?: Edge[];
  'optional-dependencies'?: Record<string, Edge[]>;
  sdist?: LockedFile;
  wheels?: LockedFile[];
}

export interface UvLock {
  version: number;
  'requires-python': string;
  options?: Table;
  manifest?: { requirements?: { name: string; extras?: string[]; marker?: string; specifier?: string }[] };
  package?: LockedPackage[];
  /** polyrun's own lock, in a file that was written without uv. */
  polyrun?: Table;
}

export function parseUvLock(text: string, script: Script): UvLock {
  let lock: Table;
  try {
    lock = parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw damagedLock(script, `line ${error.line} is not valid TOML`);
  }
  if (typeof lock.version === 'number' && lock.version !== VERSION) {
    const problem = `has version ${lock.version} of uv's format, and this polyrun reads version ${VERSION}`;
    throw new PolyrunError(`${lockPathOf(script)} ${problem}`, { hint: 'upgrade polyrun' });
  }
  const { package: packages = [] } = lock;
  const isPackage = (each: Table): boolean => typeof each.name === 'string' && isTable(each.source);
  if (typeof lock['requires-python'] !== 'string' || !Array.isArray(packages) || !packages.every(isPackage))
    throw damagedLock(script);
  return lock as unknown as UvLock;
}

/** Without its packages, which are most of it. */
export function headOf(text: string, script: Script): UvLock {
  return parseUvLock(text.split(/^\[\[package\]\]/m, 1)[0] as string, script);
}

/** `isAfresh` asks only whether it is such a file, since it is about to be replaced. */
export function readUvLock(text: string, script: Script, isAfresh: boolean): LockContent | undefined {
  if (!/^version *= *\d/m.test(text) || !/^requires-python *=/m.test(text)) return undefined;
  const document = isAfresh ? undefined : headOf(text, script).polyrun;
  return document ? { document } : { pins: { [UV_LOCK]: text } };
}

/** A lock that says only which versions to prefer. uv finds it incomplete, and resolves again with those. */
export function preferences(pins: Pin[], requires = '>=3', polyrun?: Table): string {
  const versions = new Map(pins.map(({ name, version }) => [`${name} ${version}`, { name, version }]));
  const packages = [...versions.values()].flatMap((each) =>
    each.version ? { ...each, source: { registry: 'pip' } } : [],
  );
  return stringify({ version: VERSION, 'requires-python': requires, polyrun, package: packages });
}

/** For pins that pip made, which hold for one Python and platform. */
export function formatPipLock(set: LockedSet, requires: string | undefined): string {
  const text = preferences(parsePins(set.pins[PINS] as string), requires, lockDocument([set]));
  return `# Written by polyrun without uv. uv completes it, and keeps these versions.\n${text.trimEnd()}\n`;
}

function pathsIn(value: unknown, key = ''): string[] {
  if (typeof value === 'string') return PATH_KEYS.includes(key) && !/^\w+:/.test(value) ? [value] : [];
  // The paths of a local index's files start from that index.
  if (key === 'wheels' || key === 'sdist' || typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, item]) => pathsIn(item, name));
}

/** Changes the paths of local packages and indexes, and no other character. */
export function withPaths(text: string, script: Script, change: (path: string) => string): string {
  const paths = new Set(pathsIn(parseUvLock(text, script)));
  return text.replace(STRING_VALUE, (pair, key: string) => {
    const value = PATH_KEYS.includes(key) ? (parse(pair)[key] as string) : undefined;
    return value !== undefined && paths.has(value) ? stringify({ [key]: change(value) }).trimEnd() : pair;
  });
}

/** uv keeps no version of a lock that records another way of resolving than it is to use. */
export function withoutOptions(text: string, keys: string[]): string {
  const isKept = (line: string): boolean => !keys.some((key) => line.startsWith(`${key} = `));
  return text.replace(/^\[options\]\r?\n(?:\w.*\r?\n)*/m, (table) =>
    table
      .split(/(?<=\n)/)
      .filter(isKept)
      .join(''),
  );
}

export function hasRelativePaths(text: string): boolean {
  return new RegExp(`\\b(${PATH_KEYS.join('|')}) = ["'](?!\\w+:|/)`).test(text);
}

export function isLocal({ source }: LockedPackage): boolean {
  return !(source.registry ?? source.git ?? source.url);
}

export function filesOf({ sdist, wheels = [] }: LockedPackage): LockedFile[] {
  return sdist ? [sdist, ...wheels] : wheels;
}

/** By the file's name, since a mirror has the same files. */
export function hashesOf({ package: packages = [] }: UvLock): Map<string, string | undefined> {
  const pairs = packages
    .filter((each) => !isLocal(each))
    .flatMap((each) =>
      filesOf(each).map(
        (file) => [path.basename(file.url ?? file.path ?? each.source.url ?? each.name), file.hash] as const,
      ),
    );
  return new Map(pairs);
}
