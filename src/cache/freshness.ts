// Judges whether a sealed entry is still what a build would give.
import path from 'node:path';
import { type Condition, variableAsNow, withoutRepeats } from '../model/conditions.js';
import { readText, statOf } from '../util/files.js';
import { stampOf } from '../util/stamp.js';
import { type Entry, entryFile, readSeal, SEAL_VERSION, type Seal } from './entry.js';
import { compareFile } from './file-state.js';
import { listFiles } from './listing.js';
import { compareKind, compareLink, compareNames, lookupsOf, withFoldersForMissing } from './lookups.js';
import { isPrivate, type Store } from './store.js';

export interface Reason {
  kind: 'new' | 'script' | 'commands' | 'location' | 'input' | 'variable' | 'tool' | 'stage' | 'damage' | 'forced';
  /** The file, variable or stage. */
  name?: string;
  message: string;
}

export interface Expectation {
  store: Store;
  identity: string;
  base: string;
  /** Set for a stage, which stays in use whichever version sealed it. */
  stage?: string;
  /** The variables that polyrun would set or unset for a build in `entry`. */
  ownVariables(entry: Entry): Record<string, string | undefined>;
}

export type Freshness = { seal: Seal; conditions: Condition[]; reasons?: undefined } | { reasons: Reason[] };

const PAST = { changed: 'changed', removed: 'was removed', added: 'was added' } as const;

export async function checkFreshness(entry: Entry, expected: Expectation): Promise<Freshness> {
  // Taken before the seal is read, so that a later change cannot hide behind this stamp.
  const sealInfo = statOf(entryFile.seal(entry));
  const seal = sealInfo && isPrivate(sealInfo) ? readSeal(entry) : undefined;
  if (!sealInfo || !seal || readText(entryFile.identity(entry)) !== expected.identity) {
    return { reasons: [{ kind: 'damage', name: entry, message: 'the last build is unfinished, cleaned or damaged' }] };
  }
  if (seal.version !== SEAL_VERSION && !expected.stage)
    return { reasons: [{ kind: 'new', message: 'another version of polyrun built it, and noted other inputs' }] };
  if (seal.location !== undefined && seal.location !== expected.base) {
    return {
      reasons: [{ kind: 'location', name: seal.location, message: `the build read files in ${seal.location}` }],
    };
  }
  const conditions: Condition[] = [{ kind: 'stamp', path: entryFile.seal(entry), stamp: stampOf(sealInfo) }];
  const reasons: Reason[] = [];
  const note = (kind: Reason['kind'], name: string, message: string): void =>
    void reasons.push({ kind, name, message });
  const weigh = (kind: Reason['kind'], label: string, file: string, result: ReturnType<typeof compareFile>): void => {
    if (typeof result === 'string') note(kind, file, `${label} ${file} ${PAST[result]}`);
    else conditions.push(result);
  };

  for (const file of seal.disturbedBy) note('input', file, `${file} changed while the last build ran`);
  const own = expected.ownVariables(entry);
  for (const [name, value] of Object.entries(seal.variables)) {
    if (((name in own ? own : process.env)[name] ?? null) !== value)
      note('variable', name, `the variable ${name} changed`);
    if (!(name in own)) conditions.push(variableAsNow(name));
  }
  for (const tool of seal.tools) {
    for (const file of tool.files)
      weigh('tool', "the toolchain's", file.path, compareFile(file, { mayVanish: !tool.neededToRun }));
  }
  for (const file of seal.inputs) weigh('input', 'the input', file.path, compareFile(file));
  for (const [file, kind] of lookupsOf(seal, expected.base)) weigh('input', 'the input', file, compareKind(file, kind));
  for (const [folder, hash] of Object.entries(seal.listings ?? {}))
    weigh('input', 'the folder', folder, compareNames(folder, hash));
  for (const [link, target] of Object.entries(seal.links ?? {}))
    weigh('input', 'the link', link, compareLink(link, target));
  const listing = await listFiles(seal.patterns, path.dirname(expected.store));
  const listed = new Set(seal.listed);
  for (const file of listing.files) if (!listed.has(file)) weigh('input', 'the input', file, 'added');
  for (const file of seal.outputs) {
    const result = compareFile(file, { isOurs: true });
    const info = typeof result === 'string' ? undefined : statOf(file.path);
    const lostRunBit = info && file.executable && (info.mode & 0o100n) === 0n;
    weigh('damage', 'the built file', file.path, lostRunBit ? 'changed' : result);
  }
  return reasons.length > 0
    ? { reasons }
    : { seal, conditions: withFoldersForMissing(withoutRepeats([...conditions, ...listing.conditions])) };
}
