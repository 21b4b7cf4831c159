// Has uv hold its lock against the script's block, or bring it up to date. Both are copies in the cache.
import fs from 'node:fs';
import path from 'node:path';
import { satisfies } from '@renovatebot/pep440';
import { type JobContext, runProcess } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import { lockPathOf, NO_MATCH, outdatedLock, requireLocked, requireSameHashes } from '../lock-file.js';
import { formatPins, LIMITS, normalName, PINS, parsePins } from './pins.js';
import {
  hashesOf,
  isLocal,
  type LockedPackage,
  parseUvLock,
  preferences,
  UV_LOCK,
  type UvLock,
  withoutOptions,
  withPaths,
} from './uv-lock.js';
import { pinsForPip } from './uv-lock-pins.js';

export interface UvLockStep {
  /** `obey` lets the block differ from the one that was locked, as long as the same packages suit it. */
  mode: 'obey' | 'check' | 'update';
  /** The copy of the script's block. */
  metadata: string;
  dependencies: string[];
  /** For `uv lock`. */
  options: string[];
  upgraded: string[];
  /** Keys of the lock's `[options]` that no longer apply. */
  dropped: string[];
  env: Record<string, string>;
  /** The folder from which the lock's relative paths start, if it has any. */
  base?: string;
}

/** What `uv lock --check` exits with when it has an answer, and the answer is no. */
const NEEDS_UPDATE = 1;
/** More than Python 3 has. */
const MINOR_VERSIONS = 40;

export async function useUvLock(step: UvLockStep, context: JobContext): Promise<void> {
  const { work, script, places } = context;
  const text = readText(path.join(work, UV_LOCK));
  const locked = text === undefined ? undefined : parseUvLock(text, script);
  const uv = places[Place.tool('uv')];
  if (!uv) return locked && useWithPip(locked, step, context);
  const copy = path.join(work, `${step.metadata}.lock`);
  const start = startingLock(text, step, context);
  if (start !== undefined) fs.writeFileSync(copy, start);
  const upgrades = step.upgraded.map((name) => `--upgrade-package=${name}`);
  const check = step.mode === 'check' ? ['--check'] : [];
  const words = [uv, 'lock', `--script=${step.metadata}`, ...step.options, ...upgrades, ...check];
  try {
    await runProcess(context, words, { env: step.env });
  } catch (error) {
    const isAnswer = error instanceof PolyrunError && error.details.status === NEEDS_UPDATE;
    throw isAnswer && step.mode === 'check' ? outdatedLock(script, NO_MATCH) : error;
  }
  const result = fs.readFileSync(copy, 'utf8');
  if (result === start && step.dropped.length === 0) return;
  if (step.mode === 'update') fs.writeFileSync(path.join(work, UV_LOCK), besideScript(result, copy, context));
  else if (locked) requireSamePackages(locked, parseUvLock(result, script), context);
}

function startingLock(text: string | undefined, step: UvLockStep, context: JobContext): string | undefined {
  const { base, dropped } = step;
  if (text !== undefined) {
    const kept = withoutOptions(text, dropped);
    return base ? withPaths(kept, context.script, (file) => path.resolve(base, file)) : kept;
  }
  const pins = readText(path.join(context.work, PINS));
  return pins === undefined ? undefined : preferences(parsePins(pins));
}

/** A path is absolute only if the script has it so, as in a lock that uv writes there itself. */
function besideScript(text: string, copy: string, { script, base, manifest }: JobContext): string {
  const written = manifest.written?.lines.map((line) => line.text).join('\n') ?? '';
  return withPaths(text, script, (file) => {
    const absolute = path.resolve(path.dirname(copy), file);
    const isGiven = ['"', "'", 'file://'].some((before) => written.includes(before + absolute));
    return isGiven ? absolute : path.relative(base, absolute) || '.';
  });
}

/** Leaves out which index it came from, since a mirror has the same files. */
function describe(each: LockedPackage): string {
  const { name, version, source } = each;
  if (isLocal(each)) return `${name} on this machine`;
  return source.registry ? `${name} ${version}` : `${name} from ${source.git ?? source.url}`;
}

function requireSamePackages(locked: UvLock, needed: UvLock, { script }: JobContext): void {
  requireLocked(script, (locked.package ?? []).map(describe), (needed.package ?? []).map(describe));
  requireSameHashes(script, hashesOf(locked), hashesOf(needed));
}

function requirementText(name: string, extras: string[], specifier: string): string {
  const sorted = (items: string[]): string =>
    items
      .map((each) => each.replace(/[\s()]/g, ''))
      .filter(Boolean)
      .sort()
      .join();
  return `${normalName(name)}${extras.length > 0 ? `[${sorted(extras.map(normalName))}]` : ''}${sorted(specifier.split(','))}`;
}

/** uv respells the range, so the two are compared by the releases that they admit. */
function servesAll(lock: UvLock, requires: string | undefined): boolean {
  if (requires === undefined) return true;
  const releases = Array.from({ length: MINOR_VERSIONS }, (_, minor) => [`3.${minor}.0`, `3.${minor}.99`]).flat();
  return releases.every((release) => !satisfies(release, requires) || satisfies(release, lock['requires-python']));
}

/** pip cannot lock for other platforms, so it leaves the file as it is. */
function useWithPip(lock: UvLock, { mode, dependencies, upgraded }: UvLockStep, context: JobContext): void {
  const { script, work, manifest } = context;
  const described = (name: string, extras: string[] = [], specifier = ''): string =>
    mode === 'obey' ? normalName(name) : requirementText(name, extras, specifier);
  const requirements = lock.manifest?.requirements ?? [];
  const locked = requirements.map((each) => described(each.name, each.extras, each.specifier));
  const needed = dependencies.map((text) => {
    const [, name = '', extras, specifier] = /^([\w.-]+)\s*(?:\[(.+?)\])?([^;@]*)/.exec(text) ?? [];
    return described(name, extras?.split(','), specifier);
  });
  const isServed = servesAll(lock, manifest.python?.requires);
  if (mode === 'check' && !isServed) throw outdatedLock(script, 'does not serve the whole of requires-python');
  const isSame = isServed && locked.toSorted().join(' ') === needed.toSorted().join(' ');
  if (mode === 'update' && (!isSame || upgraded.length > 0))
    throw new PolyrunError(`only uv can bring ${lockPathOf(script)} up to date, and it is not on PATH`, {
      hint: 'install uv, or replace the file with pins for this machine: polyrun lock --force',
    });
  requireLocked(script, locked, needed);
  fs.writeFileSync(path.join(work, PINS), pinsForPip(lock));
}

export function writeLimits(replaced: string[], { work, places }: JobContext): void {
  if (!places[Place.tool('uv')]) return;
  const pins = parsePins(readText(path.join(work, PINS)) ?? '');
  const kept = pins.filter(({ name, version }) => version !== undefined && !replaced.includes(name));
  fs.writeFileSync(path.join(work, LIMITS), formatPins(kept));
}
