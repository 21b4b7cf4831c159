// What one run of Cargo was made from.
import type { Access, JobContext } from '../../build/step-api.js';
import { linkFlagsOf } from './build-scripts.js';
import type { CargoConfig } from './config.js';
import { sourcesIn } from './dep-info.js';
import { librarySearchOf, noteLibraries } from './libraries.js';
import { auditUnits, hasRun, type Round } from './local-crates.js';
import { notePackages } from './manifests.js';
import { noteObserved } from './observed.js';
import { codeReadsMore, flagsReadMore } from './reads-more.js';
import { type Message, type Unit, unitOf } from './units.js';

export interface CargoRun {
  messages: Message[];
  startNs: bigint;
  /** Undefined unless all of it was observed. */
  accesses?: Access[];
}

/** What is the same for each run of one build. */
export interface CargoSetting {
  config: CargoConfig;
  /** For the script's crate alone. */
  flags: string[];
  /** Where the script's crate is compiled. */
  cwd: string;
  manifest: string;
  depInfo: string;
  /** The script's build script is polyrun's. */
  isRelocated: boolean;
}

export function roundOf(run: CargoRun, setting: CargoSetting, context: JobContext): Round {
  const units = run.messages
    .flatMap((message) => unitOf(message, context.entry) ?? [])
    .filter((unit) => !(unit.isOwn && setting.isRelocated));
  const asked = units.filter((unit) => unit.isBuildScriptRun).flatMap(linkFlagsOf);
  const search = librarySearchOf([...setting.flags, ...setting.config.rustflags, ...asked], setting.cwd, context);
  // Before its first unit Cargo looks over whole packages, of which only the manifests matter.
  const firstUnit = run.accesses?.findIndex(
    (access) => access.operation === 'write' && access.path.endsWith('/invoked.timestamp'),
  );
  return { units, search, startNs: run.startNs, accesses: run.accesses?.slice(Math.max(0, firstUnit ?? 0)) };
}

/** Whether the set has no macro, library or setting through which every build may read more than rustc reports. */
export function isPlainSet(run: CargoRun, { search }: Round, setting: CargoSetting, { env }: JobContext): boolean {
  const { config, flags } = setting;
  return (
    !run.messages.some((message) => message.target?.kind.includes('proc-macro')) &&
    search.folders.length + search.files.length === 0 &&
    !config.shapesBuild &&
    !flagsReadMore([...flags, ...config.rustflags], env)
  );
}

/** Whether no build script ran, and no code was compiled that may read more than rustc reports. */
export function isPlainRound(round: Round, { depInfo, cwd }: CargoSetting): boolean {
  const readsMore = (unit: Unit): boolean =>
    unit.isBuildScriptRun || codeReadsMore(sourcesIn(unit.witness, unit.folder as string));
  return !round.units.some((unit) => hasRun(unit, round) && readsMore(unit)) && !codeReadsMore(sourcesIn(depInfo, cwd));
}

/** Returns the units that are out of date. */
export async function noteRound(round: Round, setting: CargoSetting, context: JobContext): Promise<Unit[]> {
  const { units, accesses, search } = round;
  const stale = await auditUnits(round, context);
  const folders = units.flatMap((unit) => (unit.isOwn ? [] : (unit.folder ?? [])));
  notePackages(setting.manifest, [...setting.config.replacements, ...folders], context);
  if (accesses) noteObserved(accesses, search, context);
  noteLibraries(search, accesses !== undefined, context);
  return stale;
}
