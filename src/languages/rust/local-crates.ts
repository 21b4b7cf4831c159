// Path dependencies and build scripts. Cargo judges them by modification time, and by only a part of what they read.
import type { Access, JobContext } from '../../build/step-api.js';
import { changedSince, noInputs } from '../../build/step-api.js';
import { noteBuildScript } from './build-scripts.js';
import { nameInMirror, readDepInfo } from './dep-info.js';
import { buildId, filesMatching, isCurrent, type Ledger, noteLedger, readLedger, writeLedger } from './ledger.js';
import { type LibrarySearch, noteLibraries } from './libraries.js';
import { noteObserved } from './observed.js';
import type { Unit } from './units.js';

/** One run of Cargo. */
export interface Round {
  units: Unit[];
  startNs: bigint;
  /** From the start of its first unit, in order. Empty where reports tell all, and undefined where nothing does. */
  accesses?: Access[];
  search: LibrarySearch;
}

export function hasRun({ witness }: Unit, { startNs }: Round): boolean {
  return changedSince(witness, startNs) && !readLedger(witness);
}

/** Adds what the units were made from to the build's inputs. Returns those that Cargo used though they are out of date. */
export async function auditUnits(round: Round, context: JobContext): Promise<Unit[]> {
  const ran = round.units.filter((unit) => hasRun(unit, round));
  const made = await recordUnits(ran, round, context);
  const stale: Unit[] = [];
  for (const unit of round.units) {
    const ledger = made.get(unit) ?? readLedger(unit.witness);
    const isOfThisBuild = ledger?.madeBy === buildId(context);
    if (ledger && (isOfThisBuild || (await canServe(ledger, unit, round, context))))
      noteLedger(ledger, context.reported);
    else stale.push(unit);
  }
  return stale;
}

async function canServe(ledger: Ledger, unit: Unit, round: Round, context: JobContext): Promise<boolean> {
  if (!(await isCurrent(ledger, context))) return false;
  if (ledger.isObserved || unit.folder === undefined) return true;
  // It may have read anything, so it is made again if that can now be seen or has been declared.
  const wasObserved = round.accesses !== undefined && round.accesses.length > 0;
  const known = new Set(ledger.files.map((file) => file.path));
  return !wasObserved && (await declaredFiles(context)).every((file) => known.has(file));
}

function declaredFiles(context: JobContext): Promise<string[]> {
  const patterns = context.manifest.inputs.map((glob) => ({ folder: context.plan.base, glob }));
  return filesMatching(patterns, context);
}

async function recordUnits(units: Unit[], round: Round, context: JobContext): Promise<Map<Unit, Ledger>> {
  const parts = units.map((unit) => ({ unit, own: { ...context, reported: noInputs() } }));
  for (const { unit, own } of parts) {
    if (unit.isBuildScriptRun) noteBuildScript(unit, own);
    else readDepInfo(unit.witness, unit.folder as string, own);
  }
  const sources = parts.map(({ unit, own }) => ({ folder: unit.folder, files: [...own.reported.files] }));
  const hasLocalWork = units.some((unit) => unit.folder !== undefined);
  const ledgers = new Map<Unit, Ledger>();
  for (const { unit, own } of parts) {
    const isLocal = unit.folder !== undefined;
    // The log does not say who read a file, and an edit of a local package must not rebuild a registry's.
    if (round.accesses && (isLocal || !hasLocalWork)) {
      const others = unit.isBuildScriptRun ? [] : sources.filter(({ folder }) => folder !== unit.folder);
      const explained = new Set(others.flatMap(({ files }) => files));
      const accesses = untilEndOf(unit, round.accesses, context).filter((access) => !explained.has(access.path));
      noteObserved(accesses, round.search, own);
    }
    if (!round.accesses && isLocal) {
      noteLibraries(round.search, false, own);
      for (const file of await declaredFiles(context)) own.reported.files.add(file);
    }
    ledgers.set(unit, await writeLedger(unit.witness, round.accesses !== undefined, own));
  }
  return ledgers;
}

/**
 * All that the unit can have done. The log has each access only once, so what came before the unit counts too.
 * It has ended when Cargo writes its fingerprint, and at the latest when rustc opens the script.
 */
function untilEndOf({ witness }: Unit, accesses: Access[], context: JobContext): Access[] {
  const hash = /[-/]([0-9a-f]{16})(\.d|\/[^/]+|\/(run|out)\/[^/]+)$/.exec(witness)?.[1];
  const isFingerprint = ({ operation, path: file }: Access): boolean =>
    hash !== undefined && operation === 'write' && file.includes(hash) && /fingerprint\/.*\.json$/.test(file);
  const isScript = ({ operation, path: file }: Access): boolean =>
    operation === 'read' && nameInMirror(file, context) !== undefined;
  const end = accesses.findIndex((access) => isFingerprint(access) || isScript(access));
  return end === -1 ? accesses : accesses.slice(0, end);
}
