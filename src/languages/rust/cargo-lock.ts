// Reads `Cargo.lock`, and holds the one that Cargo left against the one that is locked.
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { JobContext } from '../../build/step-api.js';
import type { Script } from '../../model/script.js';
import { readText } from '../../util/files.js';
import { damagedLock, lockedPins, requireLocked } from '../lock-file.js';

export const PINS = 'Cargo.lock';
/** Every set is resolved for a package of this name, so that scripts can share the result. */
export const RESOLVED = { name: 'polyrun-script', version: '0.0.0' };

interface LockedCrate {
  name: string;
  version: string;
  /** Missing for a crate on this machine. */
  source?: string;
  /** Each is a name, with a version where the lock has several. */
  dependencies?: string[];
}

function cratesIn(text: string, script: Script): LockedCrate[] {
  try {
    return (parse(text).package ?? []) as unknown as LockedCrate[];
  } catch (error) {
    throw error instanceof TomlError ? damagedLock(script, `its ${PINS} is not valid TOML`) : error;
  }
}

/** The crates that the script itself names. */
export function directCrates(text: string, script: Script): LockedCrate[] {
  const crates = cratesIn(text, script);
  const named = crates.find(({ name, source }) => name === RESOLVED.name && !source)?.dependencies ?? [];
  const isNamed = ({ name, version }: LockedCrate): boolean =>
    named.some((each) => each === name || `${each} `.startsWith(`${name} ${version} `));
  return crates.filter(isNamed);
}

function fetched(text: string, script: Script): string[] {
  return cratesIn(text, script).flatMap(({ name, version, source }) => {
    if (source === undefined) return [];
    return source.startsWith('git+') ? `${name} from ${source}` : `${name} ${version}`;
  });
}

/** Cargo's own `--locked` would also refuse a new version number in a path dependency. */
export function verifyCrates(file: string, { plan, script, work }: JobContext): void {
  const locked = fetched(lockedPins(plan)?.[PINS] ?? '', script);
  requireLocked(script, locked, fetched(readText(path.join(work, file)) ?? '', script));
}
