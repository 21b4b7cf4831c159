// npm 12 runs no install script, and fetches nothing from git or a URL, unless it is told to. This tells it
// what the manifest means: its own `deps` may come from anywhere, and its `trusted-deps` may do both.
import path from 'node:path';
import { type Edge, edgesOf, isAddress, type Lock, type Specs } from './lock.js';

export const SOURCE_SETTINGS = ['allow-git', 'allow-remote'] as const;
export type SourceSetting = (typeof SOURCE_SETTINGS)[number];

export interface Permissions {
  /** For `package.json`. */
  fields: { allowScripts?: Record<string, true> };
  /** For `.npmrc`. */
  settings: Partial<Record<SourceSetting, 'root' | 'all'>>;
}

export function settingsFor(spec: string): SourceSetting[] {
  if (!isAddress(spec)) return [];
  if (!/^https?:/.test(spec)) return ['allow-git'];
  // npm takes a repository's page at a host that it knows for git.
  return /\.(tgz|tar|tar\.gz)$/.test(spec) ? ['allow-remote'] : ['allow-git', 'allow-remote'];
}

/** Where one package takes another from git or a URL, and the script does not name that one itself. */
export function indirectAddresses(lock: Lock, dependencies: Specs): Edge[] {
  return edgesOf(lock).filter(
    ({ name, spec, to }) =>
      isAddress(spec) &&
      to !== undefined &&
      !lock.packages[to]?.inBundle &&
      !(to === `node_modules/${name}` && Object.hasOwn(dependencies, name)),
  );
}

/** npm knows a registry's package by its real name, and any other by where it is from. */
function scriptKey({ name, spec, to }: Pick<Edge, 'name' | 'spec' | 'to'>, lock?: Lock, folder?: string): string {
  if (spec.startsWith('npm:')) return spec.slice('npm:'.length).replace(/(.)@.*/, '$1');
  if (isAddress(spec)) return /^https?:/.test(spec) ? spec : spec.replace(/#.*/, '');
  if (!/^(file:|[./])/.test(spec)) return name;
  const resolved = to === undefined ? undefined : lock?.packages[to]?.resolved;
  return resolved && folder ? `file:${path.resolve(folder, resolved.replace(/^file:/, ''))}` : spec;
}

/**
 * What a project with these `dependencies` needs under npm 12. Only with its `lock` are packages known that others
 * take from outside a registry, and only with the lock's real `folder` those that they take from this machine.
 */
export function permissionsFor(dependencies: Specs, trusted: string[], lock?: Lock, folder?: string): Permissions {
  const own = Object.entries(dependencies).map(([name, spec]) => ({ name, spec }));
  const edges = [...own, ...(lock ? edgesOf(lock).filter(({ from }) => from !== '') : [])];
  const keys = trusted.flatMap((name) => {
    const named = edges.filter((edge) => edge.name === name);
    return named.length > 0 ? named.map((edge) => scriptKey(edge, lock, folder)) : [name];
  });
  const settings: Permissions['settings'] = {};
  for (const setting of own.flatMap(({ spec }) => settingsFor(spec))) settings[setting] = 'root';
  for (const { name, spec } of lock ? indirectAddresses(lock, dependencies) : [])
    if (trusted.includes(name)) for (const setting of settingsFor(spec)) settings[setting] = 'all';
  const allowScripts = Object.fromEntries(keys.map((key) => [key, true as const]));
  return { fields: keys.length > 0 ? { allowScripts } : {}, settings };
}

export function trustHint(trusted: string[], names: string[]): string {
  const list = [...new Set([...trusted, ...names])].map((name) => JSON.stringify(name)).join(', ');
  return `if you trust ${names.length > 1 ? 'them' : 'it'}, set 'trusted-deps' to [${list}] in the script's polyrun block`;
}
