// Runs Cargo in a target folder that all scripts share, so that a dependency is compiled once.

import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'smol-toml';
import type { JobContext } from '../../build/step-api.js';
import { readDepfile, runProcess, withLasting, withWholeMirrorOnFailure } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { readText, writeAtomically } from '../../util/files.js';
import { auditLocalCrates } from './local-crates.js';
import { remapFlags, type SourceNames } from './source-names.js';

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

const STATUS_LINE = /^ +(Compiling|Downloading|Downloaded|Updating|Locking|Adding|Blocking|Removing) .*\n/gm;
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
  const onWait = (): void => progress.begin('waiting for another Cargo build');
  const name = `cargo ${places[Place.tool('rustc')]} ${step.target}`;
  await withLasting(store, name, { script: script.path, onWait }, async (target) => {
    progress.begin(context.label);
    await withWholeMirrorOnFailure(context, async () => {
      // What Cargo wrongly took for fresh is removed by the audit, so a second round is the last.
      if (await compile(step, target, context)) await compile(step, target, context);
    });
  });
  readDepfile(path.join(work, '.deps'), path.dirname(path.join(work, step.lock.to)), context);
  for (const variable of reported.variables) if (SET_BY_CARGO.test(variable)) reported.variables.delete(variable);
  // Cargo has these from the relocating build script, which reads polyrun's.
  if (/^# env-dep:CARGO_MANIFEST_/m.test(readText(path.join(work, '.deps')) ?? ''))
    reported.variables.add('POLYRUN_MANIFEST_PATH');
}

/** Returns whether it has to be done again. */
async function compile(step: CargoStep, target: string, context: JobContext): Promise<boolean> {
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
  const words = step.words.toSpliced(step.words.indexOf('--'), 1, ...folders, '--', ...mappings);
  const failure = await runProcess(context, words, { cwd: step.cwd, env, stdout: messages }).catch((error) => error);
  const lines = (readText(messages) ?? '').split('\n').filter((line) => /^\{"reason":.*\}$/.test(line));
  fs.rmSync(messages, { force: true });
  if (
    await auditLocalCrates(
      lines.map((line) => JSON.parse(line)),
      context,
    )
  )
    return true;
  if (failure instanceof PolyrunError) failure.details.output = failure.details.output?.replace(STATUS_LINE, '');
  if (failure) throw failure;
  return false;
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
