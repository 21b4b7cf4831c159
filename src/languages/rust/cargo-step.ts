// Runs Cargo in a target folder that all scripts share, so that a dependency is compiled once.

import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'smol-toml';
import type { JobContext } from '../../build/step-api.js';
import { noInputs, observeProcess, runProcess, withLasting, withWholeMirrorOnFailure } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { readText, removeTree, writeAtomically } from '../../util/files.js';
import { type CargoRun, type CargoSetting, isPlainRound, isPlainSet, noteRound, roundOf } from './cargo-inputs.js';
import { readCargoConfig } from './config.js';
import { readDepInfo, sourcesIn } from './dep-info.js';
import { checkIncremental, incrementalFlags } from './incremental.js';
import { hasRun } from './local-crates.js';
import { rememberPlain, wasPlain } from './plain-sets.js';
import { remapFlags, type SourceNames } from './source-names.js';
import { unknownForm } from './units.js';

/** `cargo rustc`, with a shared target folder. It must write the script's dep-info to `.deps`. */
export interface CargoStep {
  words: string[];
  cwd: string;
  names: SourceNames;
  /** rustc, and so each procedural macro, works in the script's folder and not in the package's. */
  compilesInBase: boolean;
  /** A lock file that was resolved for another root package. */
  lock: { from: string; to: string } & Record<'resolved' | 'own', { name: string; version: string }>;
  /** Steps with the same text here, and the same rustc, share their target folder. */
  target: string;
}

/** Lines of status, and advice that is of no use without a package. */
const CHATTER =
  /^ +(Compiling|Downloading|Downloaded|Updating|Locking|Adding|Blocking|Removing|Finished) .*\n| \(run `cargo fix .*/gm;
const SET_BY_CARGO = /^(CARGO($|_(PKG|BIN|CRATE|MANIFEST|PRIMARY)_)|OUT_DIR$)/;
/**
 * Cargo starts rustc in the package's folder, and only a wrapper can move it. sccache takes the wrapper for the
 * compiler, so it has rustc's name and answers questions as rustc does.
 */
const WRAPPER = `#!/bin/sh
case $1 in [-+]*) exec "$RUSTC" "$@" ;; esac
cd "$POLYRUN_MANIFEST_DIR" && exec \${POLYRUN_NEXT_WRAPPER:+"$POLYRUN_NEXT_WRAPPER"} "$@"
`;

export async function runCargo(step: CargoStep, context: JobContext): Promise<void> {
  const { store, script, progress, places, work, reported } = context;
  copyLock(step.lock, work);
  const setting = settingOf(step, context);
  const onWait = (): void => progress.begin('waiting for another Cargo build');
  const name = `cargo ${places[Place.tool('rustc')]} ${step.target}`;
  await withLasting(store, name, { script: script.path, onWait }, async (target) => {
    progress.begin(context.label);
    await withWholeMirrorOnFailure(context, () => compileUntilCurrent(step, target, setting, context));
  });
  readDepInfo(setting.depInfo, setting.cwd, context);
  for (const variable of reported.variables) if (SET_BY_CARGO.test(variable)) reported.variables.delete(variable);
  // Cargo has these from the relocating build script, which reads polyrun's.
  if (/^# env-dep:CARGO_MANIFEST_/m.test(readText(setting.depInfo) ?? ''))
    reported.variables.add('POLYRUN_MANIFEST_PATH');
}

function settingOf({ words, cwd, compilesInBase, lock }: CargoStep, { work, env, settings }: JobContext): CargoSetting {
  const folder = path.dirname(path.join(work, lock.to));
  return {
    config: readCargoConfig(env, compilesInBase ? cwd : undefined, settings.cargoConfig),
    flags: words.slice(words.indexOf('--') + 1),
    cwd: compilesInBase ? cwd : folder,
    manifest: path.join(folder, 'Cargo.toml'),
    depInfo: path.join(work, '.deps'),
    isRelocated: compilesInBase,
  };
}

/** Removes what Cargo wrongly took for fresh, until it has used nothing of the kind. */
async function compileUntilCurrent(
  step: CargoStep,
  target: string,
  setting: CargoSetting,
  context: JobContext,
): Promise<void> {
  const { reported } = context;
  const removed = new Set<string>();
  const { variables, written, touched } = reported;
  let observes = !wasPlain(target, step.lock.from);
  for (;;) {
    // Only the last round says what the program is made from.
    Object.assign(reported, noInputs(), { variables, written, touched });
    const run = await compile(step, target, observes, context);
    const round = roundOf(run, setting, context);
    const isPlain = isPlainSet(run, round, setting, context);
    if (!run.failure) rememberPlain(target, step.lock.from, isPlain);
    if (!observes && !(isPlain && isPlainRound(round, setting))) {
      const unseen = round.units.filter((unit) => hasRun(unit, round));
      for (const file of unseen.flatMap((unit) => unit.outputs)) removeTree(file);
      observes = true;
      continue;
    }
    const stale = await noteRound(round, setting, context);
    checkIncremental(sourcesIn(setting.depInfo, setting.cwd), round.accesses ?? [], context);
    if (stale.length === 0 && run.failure) throw run.failure;
    if (stale.length === 0) return;
    observes ||= stale.some((unit) => unit.isBuildScriptRun);
    for (const { witness, outputs, message } of stale) {
      if (removed.has(witness)) throw unknownForm(message);
      removed.add(witness);
      for (const file of outputs) removeTree(file);
    }
  }
}

async function compile(
  step: CargoStep,
  target: string,
  observes: boolean,
  context: JobContext,
): Promise<CargoRun & { failure?: PolyrunError }> {
  const messages = path.join(context.work, '.messages');
  const rustc = context.places[Place.tool('rustc')];
  const env = {
    RUSTC: rustc,
    CARGO_TARGET_DIR: undefined,
    CARGO_BUILD_BUILD_DIR: undefined,
    CARGO_BUILD_TARGET: undefined,
    ...(step.compilesInBase && wrapperVariables(target, context)),
  };
  // Flags and not variables, since every CARGO_ variable is in sccache's key.
  const folders = [`--target-dir=${target}`, `--config=build.${stringify({ 'build-dir': target }).trim()}`];
  const mappings = remapFlags(step.names, `${context.places[Place.mirror]}/${step.names.compiled}`, context);
  const words = step.words.toSpliced(
    step.words.indexOf('--'),
    1,
    ...folders,
    '--',
    ...mappings,
    ...incrementalFlags(context),
  );
  // The file system's clock tells the units that this run makes from those that it finds.
  fs.writeFileSync(messages, '');
  const startNs = fs.statSync(messages, { bigint: true }).ctimeNs;
  const options = { cwd: step.cwd, env, stdout: messages, chatter: CHATTER };
  const { accesses, failure } = await (observes ? observeProcess : runUnwatched)(context, words, options);
  const lines = (readText(messages) ?? '').split('\n').filter((line) => /^\{"reason":.*\}$/.test(line));
  fs.rmSync(messages, { force: true });
  if (!failure && lines.length === 0)
    throw new PolyrunError(`${context.label} failed: Cargo did not list what it built`);
  const isWhole = !observes || context.reported.observation?.isObserved === true;
  return {
    messages: lines.map((line) => JSON.parse(line)),
    startNs,
    accesses: isWhole ? accesses : undefined,
    failure,
  };
}

/** As `observeProcess`, for a run that is expected to read only what rustc reports. */
async function runUnwatched(...call: Parameters<typeof runProcess>): ReturnType<typeof observeProcess> {
  try {
    await runProcess(...call);
    return { accesses: [] };
  } catch (error) {
    if (error instanceof PolyrunError) return { accesses: [], failure: error };
    throw error;
  }
}

/** The wrapper stays in the target folder, since Cargo asks rustc about itself again whenever that file changes. */
function wrapperVariables(target: string, { env }: JobContext): Record<string, string | undefined> {
  const file = path.join(target, 'rustc');
  if (readText(file) !== WRAPPER) writeAtomically(file, WRAPPER, 0o755);
  return { RUSTC_WORKSPACE_WRAPPER: file, POLYRUN_NEXT_WRAPPER: env.RUSTC_WORKSPACE_WRAPPER };
}

/** Under the script's own name the pins count as they are, and Cargo has no reason to ask the registry. */
function copyLock({ from, to, resolved, own }: CargoStep['lock'], work: string): void {
  const heading = ({ name, version }: typeof own): string =>
    `name = ${JSON.stringify(name)}\nversion = ${JSON.stringify(version)}\n`;
  fs.writeFileSync(
    path.join(work, to),
    fs.readFileSync(from, 'utf8').replace(heading(resolved), () => heading(own)),
  );
}
