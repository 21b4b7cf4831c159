// Whether a package is made for this machine, by the rules with which npm leaves out an optional one.
import semver from 'semver';
import type { JobContext } from '../../../build/step-api.js';
import { PolyrunError } from '../../../model/errors.js';
import { Place } from '../../../model/plan.js';
import { ask } from '../../../util/probe.js';
import type { Npm } from './client.js';
import type { LockedPackage } from './lock.js';

export interface Platform {
  os: string;
  cpu: string;
  libc?: string;
  node: string;
  npm: string;
}

const DESCRIBE = `process.report.excludeNetwork = true;
const { platform: os, arch: cpu, version: node } = process;
const libc = os !== 'linux' ? undefined : process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
JSON.stringify({ os, cpu, libc, node })`;

/** The packages' Node need not be the one that runs polyrun. */
export async function platformOf(npm: Npm, { places, env, label }: JobContext): Promise<Platform> {
  const asking = ask([places[Place.tool('node')] as string, '-p', DESCRIBE], { ...env, NODE_OPTIONS: undefined });
  const [{ ok, text }, settings] = await Promise.all([asking, npm.settings()]);
  if (!ok) throw new PolyrunError(`${label} failed: node did not name its platform`, { output: `${text}\n` });
  const own: Platform = JSON.parse(text);
  return {
    os: settings.os ?? own.os,
    cpu: settings.cpu ?? own.cpu,
    libc: settings.libc ?? own.libc,
    node: own.node,
    npm: settings['npm-version'],
  };
}

function isListed(value: string | undefined, listed: string | string[] | undefined): boolean {
  if (listed === undefined) return true;
  const names = [listed].flat();
  if (value === undefined || names.includes(`!${value}`)) return false;
  return names.includes(value) || names.includes('any') || names.every((name) => name.startsWith('!'));
}

export function suits(entry: LockedPackage, platform: Platform): boolean {
  const hasEngine = (name: 'node' | 'npm'): boolean =>
    semver.satisfies(platform[name], entry.engines?.[name] ?? '*', { includePrerelease: true });
  const isForMachine = (['os', 'cpu', 'libc'] as const).every((field) => isListed(platform[field], entry[field]));
  return isForMachine && hasEngine('node') && hasEngine('npm');
}
