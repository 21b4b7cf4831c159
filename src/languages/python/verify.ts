// Holds a finished environment against its pins.
import path from 'node:path';
import { eq, valid } from '@renovatebot/pep440';
import type { JobContext } from '../../build/step-api.js';
import { readText } from '../../util/files.js';
import { outdatedLock } from '../lock-file.js';
import { type Distribution, installedIn, isFromThisMachine } from './installed.js';
import { PINS, type Pin, parsePins } from './pins.js';

export interface Unlocked {
  /** The packages that this run has beside the locked ones. What they need is not pinned either. */
  extra: string[];
  /** Those of them that replace a locked one. */
  replaced: string[];
}

/** An environment may start with these. */
const SEEDS: string[] = ['pip', 'setuptools', 'wheel'];

function isPinnedAs({ version, origin }: Distribution, pin: Pin): boolean {
  if (pin.version === undefined) return !origin?.vcs_info || Boolean(pin.url?.includes(origin.vcs_info.commit_id));
  return pin.version === version || Boolean(valid(pin.version) && valid(version) && eq(pin.version, version));
}

export function verifyEnvironment({ extra, replaced }: Unlocked, { work, script }: JobContext): void {
  const pins = parsePins(readText(path.join(work, PINS)) ?? '');
  for (const each of installedIn(work)) {
    const { name, version, origin } = each;
    if (isFromThisMachine(each) || replaced.includes(name)) continue;
    const own = pins.filter((pin) => pin.name === name);
    if (own.length > 0 ? own.some((pin) => isPinnedAs(each, pin)) : extra.length > 0 || SEEDS.includes(name)) continue;
    const locked = own.map((pin) => pin.version ?? pin.url).join(' and ');
    const needed = `${name} ${origin?.vcs_info?.commit_id ?? version}`;
    throw outdatedLock(
      script,
      `does not have all the dependencies: this Python needs ${needed}, and ${locked || 'none'} is locked`,
    );
  }
}
