// Turns uv's lock into pins that pip takes, for a machine without uv.
import { isDeepStrictEqual } from 'node:util';
import { type Edge, filesOf, isLocal, type LockedPackage, type UvLock } from './uv-lock.js';

/** Markers that all have to hold. */
type Condition = string[];

/** For each package, the conditions under any of which it is needed. */
function conditionsOf({ manifest, package: packages = [] }: UvLock): Map<LockedPackage, Condition[]> {
  const reached = new Map<LockedPackage, Map<string, Condition[]>>();
  const queue: [Edge, Condition][] = (manifest?.requirements ?? []).map(({ name, extras, marker }) => [
    { name, extra: extras, marker },
    [],
  ]);
  for (const [edge, outer] of queue) {
    const targets = packages.filter((each) => isTarget(each, edge));
    for (const target of targets) {
      // A requirement of the script does not say which of a package's versions it means.
      const fork = targets.length > 1 ? target['resolution-markers']?.map(enclosed).join(' or ') : undefined;
      const condition = [...new Set([...outer, edge.marker ?? [], fork ?? []].flat())];
      const byExtra = reached.get(target) ?? new Map<string, Condition[]>();
      reached.set(target, byExtra);
      for (const extra of ['', ...(edge.extra ?? [])]) {
        const known = byExtra.get(extra) ?? [];
        if (known.some((each) => implies(condition, each))) continue;
        byExtra.set(extra, [...known.filter((each) => !implies(each, condition)), condition]);
        const edges = extra ? target['optional-dependencies']?.[extra] : target.dependencies;
        for (const next of edges ?? []) queue.push([next, condition]);
      }
    }
  }
  return new Map([...reached].map(([each, byExtra]) => [each, byExtra.get('') ?? []]));
}

function isTarget(each: LockedPackage, { name, version = each.version, source = each.source }: Edge): boolean {
  return each.name === name && each.version === version && isDeepStrictEqual(each.source, source);
}

function implies(condition: Condition, other: Condition): boolean {
  return other.every((marker) => condition.includes(marker));
}

function enclosed(marker: string): string {
  return `(${marker})`;
}

function placeOf({ version, source }: LockedPackage): string {
  if (source.registry) return `==${version}`;
  const url = new URL((source.git ?? source.url) as string);
  const folder = source.git ? url.searchParams.get('subdirectory') : source.subdirectory;
  // Older versions of pip refuse a URL without a host.
  const repository = source.git?.replace(/[?#].*/, '').replace('file:///', 'file://localhost/');
  const place = repository ? `git+${repository}@${url.hash.slice(1)}` : source.url;
  return ` @ ${place}${folder ? `#subdirectory=${folder}` : ''}`;
}

export function pinsForPip(lock: UvLock): string {
  const needed = [...conditionsOf(lock)].filter(([each]) => !isLocal(each));
  const lines = needed.map(([each, conditions]) => {
    const marker = conditions.map((condition) => condition.map(enclosed).join(' and ')).join(' or ');
    const hashes = filesOf(each).flatMap(({ hash }) => (hash ? ` \\\n    --hash=${hash}` : []));
    return `${each.name}${placeOf(each)}${marker && ` ; ${marker}`}${hashes.join('')}\n`;
  });
  return lines.sort().join('');
}
