// npm's `package-lock.json`: a tree of packages, each under its place, such as `node_modules/a/node_modules/b`.
import path from 'node:path';
import { readText } from '../../../util/files.js';

export const PINS = 'package-lock.json';

/** Names, and what is asked for under each: a range, a tag, an alias or an address. */
export type Specs = Record<string, string>;

const EDGE_KINDS = ['peerDependencies', 'dependencies', 'optionalDependencies'] as const;
type EdgeKind = (typeof EDGE_KINDS)[number];

export interface LockedPackage extends Partial<Record<EdgeKind, Specs>> {
  /** Where it differs from the folder's, as under an alias. */
  name?: string;
  version?: string;
  resolved?: string;
  integrity?: string;
  link?: boolean;
  optional?: boolean;
  extraneous?: boolean;
  inBundle?: boolean;
  hasInstallScript?: boolean;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
  bin?: Record<string, string>;
  os?: string | string[];
  cpu?: string | string[];
  libc?: string | string[];
  engines?: { node?: string; npm?: string };
}

export interface Lock {
  packages: Record<string, LockedPackage>;
}

/** One package's need of another. */
export interface Edge {
  from: string;
  kind: EdgeKind;
  name: string;
  spec: string;
  isOptional: boolean;
  /** The place at which Node would find it, if the tree has it. */
  to?: string;
}

export function readLock(folder: string): Lock | undefined {
  const lock: Partial<Lock> = JSON.parse(readText(path.join(folder, PINS)) ?? '{}');
  return lock.packages && (lock as Lock);
}

export function nameAt(place: string): string {
  return place.split(/(?:^|\/)node_modules\//).at(-1) as string;
}

export function isLocal({ link, resolved }: LockedPackage): boolean {
  return Boolean(link || resolved?.startsWith('file:'));
}

/** Its needs are locked, and may change while the list stays the same. A linked folder's are not installed. */
export function hasLocalTarball(dependencies: Specs): boolean {
  return Object.values(dependencies).some((spec) => /^file:.*\.(tgz|tar|tar\.gz)$/i.test(spec));
}

/** A git repository or a tarball's URL, in any of npm's spellings. */
export function isAddress(spec: string): boolean {
  return /[:/]/.test(spec) && !/^(npm:|file:|[.~/])/.test(spec);
}

function placeOf({ packages }: Lock, from: string, name: string): string | undefined {
  for (let folder = from; ; folder = path.posix.dirname(folder)) {
    const place = path.posix.join(folder, 'node_modules', name);
    if (Object.hasOwn(packages, place)) return place;
    if (folder === '' || folder === '.') return undefined;
  }
}

export function edgesFrom(lock: Lock, from: string): Edge[] {
  const entry = lock.packages[from] ?? {};
  const edges = EDGE_KINDS.flatMap((kind) =>
    Object.entries(entry[kind] ?? {}).map(([name, spec]): Edge => {
      const isOptionalPeer = kind === 'peerDependencies' && Boolean(entry.peerDependenciesMeta?.[name]?.optional);
      const isOptional = isOptionalPeer || kind === 'optionalDependencies';
      return { from, kind, name, spec, isOptional, to: placeOf(lock, from, name) };
    }),
  );
  // Of two with one name, npm takes the later kind.
  return [...new Map(edges.map((edge) => [edge.name, edge])).values()];
}

/** Those of the root and of all that npm installs, which leaves out the needs of linked folders. */
export function edgesOf(lock: Lock): Edge[] {
  return Object.keys(lock.packages)
    .filter((place) => /^(node_modules\/|$)/.test(place))
    .flatMap((place) => edgesFrom(lock, place));
}

/** Without what is on this machine, and without the registry's address: npm finds a version at the one that it is set to. */
export function portable(whole: Lock): Lock {
  const lock = structuredClone(whole);
  for (const [place, entry] of Object.entries(lock.packages)) {
    if (isLocal(entry) || !/^(node_modules\/|$)/.test(place)) delete lock.packages[place];
    if (/^https?:.*\/-\/[^/]+\.tgz$/.test(entry.resolved ?? '')) delete entry.resolved;
  }
  const own = lock.packages['']?.dependencies ?? {};
  for (const [name, spec] of Object.entries(own)) if (spec.startsWith('file:')) delete own[name];
  return lock;
}
