// Holds what is in `node_modules` against the pins.
import path from 'node:path';
import semver from 'semver';
import { readText } from '../../../util/files.js';
import { edgesFrom, edgesOf, isLocal, type Lock, type LockedPackage, nameAt } from './lock.js';
import { type Platform, suits } from './platform.js';

export interface Difference {
  name: string;
  /** Goes on from the name. */
  problem: string;
  /** The lock is sound, and the download is what failed. */
  mayPass?: boolean;
}

function installedAt(work: string, place: string): LockedPackage | undefined {
  const text = readText(path.join(work, place, 'package.json'));
  return text === undefined ? undefined : JSON.parse(text.trim());
}

/** A bundled package is part of another's tarball. */
function pinnable({ packages }: Lock): [string, LockedPackage][] {
  return Object.entries(packages).filter(
    ([place, entry]) => /(^|\/)node_modules\/(@[^/]+\/)?[^/]+$/.test(place) && isOwnDownload(place, entry),
  );
}

function isOwnDownload(place: string, entry: LockedPackage): boolean {
  return place.startsWith('node_modules/') && !isLocal(entry) && !entry.inBundle && !entry.extraneous;
}

function isSameVersion(a = '', b = ''): boolean {
  const [first, second] = [a, b].map((version) => semver.clean(version, { loose: true }) ?? version);
  return first === second;
}

function commitOf({ resolved }: LockedPackage): string | undefined {
  return /^git.*#(\w+)$/.exec(resolved ?? '')?.[1];
}

/** npm checks each download against the hash that its new lock has. A commit packs to different bytes each time. */
function isSameContent(pinned: LockedPackage, made: LockedPackage): boolean {
  if (commitOf(pinned)) return commitOf(pinned) === commitOf(made);
  const hashes = made.integrity?.split(' ') ?? [];
  return pinned.integrity?.split(' ').some((hash) => hashes.includes(hash)) ?? true;
}

/** `made` is the lock that npm wrote with the install. */
export function differences(pins: Lock, made: Lock, work: string): Difference[] {
  const found: Difference[] = [];
  for (const [place, pinned] of pinnable(pins)) {
    const name = nameAt(place);
    const installed = installedAt(work, place);
    if (!installed) {
      if (!pinned.optional) found.push({ name, problem: `is locked at ${pinned.version}, but npm left it out` });
    } else if (!isSameVersion(installed.version, pinned.version))
      found.push({ name, problem: `is locked at ${pinned.version}, but npm installed ${installed.version}` });
    else if (!isSameContent(pinned, made.packages[place] ?? {}))
      found.push({ name, problem: `${pinned.version} has other contents than were locked` });
  }
  for (const [place, { version }] of pinnable(made)) {
    if (!pins.packages[place] && installedAt(work, place))
      found.push({ name: nameAt(place), problem: `is not locked, but npm installed ${version}` });
  }
  return found;
}

/** An absent package, and all that it cannot do without and that is absent too. */
function absentWith(top: string, made: Lock, work: string): LockedPackage[] {
  const places = new Set([top]);
  for (const place of places) {
    for (const { to, isOptional } of edgesFrom(made, place))
      if (to !== undefined && !isOptional && !installedAt(work, to)) places.add(to);
  }
  return [...places].map((place) => made.packages[place] as LockedPackage);
}

/**
 * npm passes in silence over an optional package that it could not download. It has good reason only if the package
 * is for another platform, or if its install script failed, which is what makes a native addon optional.
 */
export async function lostOptionals(
  tree: Lock,
  work: string,
  platform: () => Promise<Platform>,
): Promise<Difference[]> {
  const absent = edgesOf(tree).flatMap(({ from, to, kind }) =>
    kind === 'optionalDependencies' && to && installedAt(work, from) && !installedAt(work, to) ? [to] : [],
  );
  if (absent.length === 0) return [];
  const here = await platform();
  const hasReason = (entry: LockedPackage): boolean => !suits(entry, here) || Boolean(entry.hasInstallScript);
  return [...new Set(absent)]
    .filter((place) => !absentWith(place, tree, work).some(hasReason))
    .map((place) => ({
      name: nameAt(place),
      problem: `is locked at ${tree.packages[place]?.version}, but npm could not fetch it`,
      mayPass: true,
    }));
}
