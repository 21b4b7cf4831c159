// Hands pins to npm in a form that it keeps. It takes an entry for a tag, such as `latest`, only if that has a
// tarball's address, which pins leave out. So each tag that has its pin is written as `*`, which any version fits.
import semver from 'semver';
import { type Edge, edgesOf, isAddress, isLocal, type Lock, type LockedPackage, nameAt, type Specs } from './lock.js';

/** What npm is given: the `dependencies` of `package.json`, and the lock beside it. */
export interface Project {
  dependencies: Specs;
  lock?: Lock;
}

function splitAlias(spec: string): [alias: string, wanted: string] {
  const [, name, wanted = ''] = /^npm:(@?[^@]+)(?:@(.*))?$/.exec(spec) ?? [];
  return name === undefined ? ['', spec] : [`npm:${name}@`, wanted];
}

function isFromRegistry(spec: string): boolean {
  return !/[:/]|\.(tgz|tar|tar\.gz)$/.test(splitAlias(spec)[1]);
}

function isTag(spec: string): boolean {
  return isFromRegistry(spec) && semver.validRange(splitAlias(spec)[1], { loose: true }) === null;
}

function anyVersion(spec: string): string {
  return `${splitAlias(spec)[0]}*`;
}

/** Whether the pin that was made for `before` may serve `now`. npm itself holds it against a range. */
function mayKeep(before: string | undefined, now: string, isOpen: boolean): boolean {
  if (before === now) return true;
  if (before === undefined) return !isTag(now);
  if (!isFromRegistry(before) || !isFromRegistry(now)) return false;
  const [[oldAlias], [alias]] = [splitAlias(before), splitAlias(now)];
  return oldAlias === alias && (!isTag(now) || (isOpen && !isTag(before)));
}

/** The pins that may still serve, now that `dependencies` are asked for. Those in `open` were given no version. */
export function pinsThatFit(pins: Lock, dependencies: Specs, open: string[], upgraded: string[]): Lock {
  const before = pins.packages['']?.dependencies ?? {};
  const isUpgraded = (name: string): boolean => upgraded.includes(pins.packages[`node_modules/${name}`]?.name ?? name);
  const dropped = Object.entries(dependencies)
    .filter(
      ([name, spec]) =>
        !spec.startsWith('file:') && (isUpgraded(name) || !mayKeep(before[name], spec, open.includes(name))),
    )
    .map(([name]) => `node_modules/${name}/`);
  const kept = Object.entries(pins.packages).filter(([place]) => !dropped.some((top) => `${place}/`.startsWith(top)));
  return { ...pins, packages: Object.fromEntries(kept) };
}

/** Exact versions for those of the script's own packages that npm moved in `made`, though their pins still fit. */
export function displacedPins({ dependencies, lock }: Project, made: Lock): Specs {
  const displaced = Object.entries(dependencies).flatMap(([name, spec]) => {
    const [pinned, taken] = [lock, made].map((tree) => tree?.packages[`node_modules/${name}`]?.version);
    const [alias, range] = splitAlias(spec);
    const fits = pinned && isFromRegistry(spec) && (range === '*' || semver.satisfies(pinned, range, { loose: true }));
    return fits && taken !== pinned ? [[name, alias + pinned]] : [];
  });
  return Object.fromEntries(displaced);
}

/** Pins have no entries for local packages, and npm drops what hangs from those. `resolved` is a tree that has them. */
export function withLocalPackages(pins: Lock, resolved: Lock): Lock {
  const local = Object.entries(resolved.packages).filter(([place, entry]) => isLocal(entry) || place.startsWith('..'));
  return { ...pins, packages: { ...pins.packages, ...Object.fromEntries(local) } };
}

/** With `isExact`, npm is also kept from adding peers and optional packages that the pins do without. */
function specFor({ kind, spec, to, isOptional }: Edge, isExact: boolean): string | undefined {
  const isPeer = kind === 'peerDependencies';
  if (to === undefined) return isExact && (isPeer || isOptional) && !spec.startsWith('file:') ? undefined : spec;
  // Under `legacy-peer-deps`, a peer was pinned whatever its version.
  return isTag(spec) || (isExact && isPeer && isFromRegistry(spec)) ? anyVersion(spec) : spec;
}

export function pinnedProject(dependencies: Specs, pins: Lock, isExact: boolean): Required<Project> {
  const lock = structuredClone(pins);
  const own = { ...dependencies };
  lock.packages[''] = { ...lock.packages[''], dependencies: own };
  for (const edge of edgesOf(lock)) {
    const specs = lock.packages[edge.from]?.[edge.kind] as Specs;
    const spec = specFor(edge, isExact);
    if (spec === undefined) delete specs[edge.name];
    else specs[edge.name] = spec;
    // A URL that looks like a registry's was left out with those.
    const target = edge.to === undefined ? undefined : lock.packages[edge.to];
    if (target && isAddress(edge.spec) && /^https?:/.test(edge.spec)) target.resolved ??= edge.spec;
  }
  return { dependencies: own, lock };
}

function idOf(place: string, { name, version }: LockedPackage): string {
  return place === '' ? '' : `${name ?? nameAt(place)}@${version}`;
}

/** Puts the tags that `pinnedProject` rewrote back into npm's new lock. */
export function withTagsAgain(made: Lock, pins: Lock, dependencies: Specs): Lock {
  const lock = structuredClone(made);
  const originals = new Map(Object.entries(pins.packages).map(([place, entry]) => [idOf(place, entry), entry]));
  originals.set('', { dependencies });
  for (const { from, kind, name, spec } of edgesOf(lock)) {
    const entry = lock.packages[from] as LockedPackage;
    const original = originals.get(idOf(from, entry))?.[kind]?.[name];
    if (original && isTag(original) && spec === anyVersion(original)) (entry[kind] as Specs)[name] = original;
  }
  return lock;
}
