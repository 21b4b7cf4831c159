// The packages that a script asks for, from its manifest and from the command line.

import { errorAtKey, type KeyPath, type PolyrunError, usageError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { LockedSet, Pins, Stage } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { Settings } from '../model/settings.js';

export interface Dependency {
  text: string;
  /** Where the manifest has it, unless it comes from the command line. */
  key?: KeyPath;
  /** An error about it; `problem` goes on from its name. */
  fail(problem: string, hint?: string): PolyrunError;
}

export function dependenciesOf({
  manifest,
  settings,
}: {
  manifest: Manifest;
  settings: Pick<Settings, 'deps'>;
}): Dependency[] {
  const listed = manifest.deps.map((text, index) => ({ text, key: ['deps', index] }));
  return [...listed, ...settings.deps.map((text) => ({ text, key: undefined }))].map(({ text, key }) => ({
    text,
    key,
    fail: (problem, hint) => {
      const message = `the dependency '${text}' ${problem}`;
      return key ? errorAtKey(key, message, hint) : usageError(message, hint);
    },
  }));
}

/** What `add`, `remove` and `lock` need to know of a package manager. */
export interface Ecosystem {
  /** Throws for what is not one of its packages. */
  nameOf(dependency: Dependency): string;
  /** Reads the folder of a finished stage. The result holds nothing of this machine. */
  pinsIn(folder: string): Pins;
  /** By file. Left out where the package manager itself holds a new lock to the hashes of the old one. */
  hashesIn?(pins: Pins, script: Script): Map<string, string | undefined>;
  /** The text of a script's lock file, where another tool reads that file too. */
  sharedLock?(set: LockedSet, parsed: ParsedScript): string | undefined;
}

export function blameFor(dependencies: Dependency[], { nameOf }: Ecosystem): Stage['blame'] {
  return dependencies
    .map((each) => ({ name: nameOf(each), key: each.key }))
    .flatMap(({ name, key }) => (key ? [{ name, key }] : []));
}

export function hasDependencies(parsed: ParsedScript): boolean {
  return dependenciesOf(parsed).length > 0;
}
