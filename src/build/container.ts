// Runs a build's commands in a container. The folder is copied in and out, not mounted, so that the result
// belongs to the caller whatever user the image has and wherever the engine runs.
import fs from 'node:fs';
import path from 'node:path';
import { CONTAINER_LABEL, containerNames, noteEngine } from '../cache/containers.js';
import { withLasting } from '../cache/lasting.js';
import { Exit, missingTool, PolyrunError } from '../model/errors.js';
import { type ContainerStep, Place } from '../model/plan.js';
import { findOnPath, namesIn, removeTree, uniqueName } from '../util/files.js';
import { ask } from '../util/probe.js';
import { encode } from '../util/text.js';
import type { JobContext } from './context.js';
import { runProcess } from './process.js';

const SETUP_MOUNT = '/polyrun-setup';

async function findEngine(env: NodeJS.ProcessEnv): Promise<string> {
  const chosen = env.POLYRUN_CONTAINER_ENGINE;
  const [own, docker, podman] = [chosen, 'docker', 'podman'].map((name) => (name ? findOnPath(name) : undefined));
  if (chosen && !own) throw missingTool(chosen, 'it, or change POLYRUN_CONTAINER_ENGINE');
  const engine = own ?? (docker && (await ask([docker, 'version'], env)).ok ? docker : podman);
  if (engine) return engine;
  const problem = docker
    ? "Docker's daemon does not answer and podman is not on PATH"
    : 'neither docker nor podman is on PATH';
  throw new PolyrunError(`this build needs a container engine, but ${problem}`, {
    exit: Exit.notFound,
    hint: `${docker ? 'start Docker' : 'install Docker'}, install Podman, or name an engine in POLYRUN_CONTAINER_ENGINE`,
  });
}

export async function runInContainer(step: ContainerStep, context: JobContext): Promise<void> {
  const { store, script, progress, env } = context;
  const engine = await findEngine(env);
  const { holder, image, volume } = containerNames(store, step);
  const container = `${image}-${uniqueName()}`;
  const label = `--label=${CONTAINER_LABEL}=${image}`;
  const call = (...words: string[]): Promise<void> => runProcess(context, [engine, ...words]);
  const onWait = (): void => progress.begin('waiting for another container build');
  try {
    await withLasting(store, holder, { script: script.path, onWait }, async (folder) => {
      noteEngine(folder, { engine, image, volume });
      if (step.dockerfile !== undefined)
        await buildImage([engine, 'build', label, `--tag=${image}`], step, folder, context);
      if (step.keepsVolume && context.hasDroppedFiles) await ask([engine, 'volume', 'rm', '--force', volume], env);
      const mounts = step.keepsVolume && step.mount ? [`--volume=${volume}:${step.mount}`] : [];
      const commands = ['sh', '-c', 'for command do sh -c -- "$command" || exit; done', 'sh', ...step.commands];
      const words = [`--name=${container}`, label, ...mounts, ...settingsOf(step, context), ...step.args];
      await call('create', ...words, step.image ?? image, ...commands);
    });
    const setup = context.places[Place.stage('setup')];
    if (setup) await call('cp', `${setup}/.`, `${container}:${SETUP_MOUNT}`);
    if (step.mount)
      await withOpenFolders(step.folder, () => call('cp', `${step.folder}/.`, `${container}:${step.mount}`));
    await runProcess(context, [engine, 'start', '--attach', container], { shell: step.commands.join('; ') });
    if (step.mount)
      await copyOut(
        `${container}:${path.posix.join(step.mount, step.result)}`,
        path.join(step.folder, step.result),
        call,
        context,
      );
  } finally {
    await ask([engine, 'rm', '--force', '--volumes', container], env);
  }
}

function settingsOf({ mount, keepsVolume }: ContainerStep, { job, places, env, settings, plan }: JobContext): string[] {
  const pulling = settings.offline ? ['--pull=never'] : [];
  if (keepsVolume) return pulling;
  const variables = [
    ...['POLYRUN_SCRIPT', 'POLYRUN_SCRIPT_DIR', ...job.buildEnv].filter((name) => env[name] !== undefined),
    `POLYRUN_BUILD_DIR=${mount}`,
    ...(places[Place.stage('setup')] ? [`POLYRUN_SETUP_DIR=${SETUP_MOUNT}`] : []),
  ];
  // The value of --mount is a row of CSV.
  const sides = ['source', 'target'].map((side) => `"${side}=${plan.base.replaceAll('"', '""')}"`);
  const neighbours = job.inputs.length > 0 ? [`--mount=type=bind,${sides.join(',')},readonly`] : [];
  return [...pulling, `--workdir=${mount}`, ...variables.map((variable) => `--env=${variable}`), ...neighbours];
}

async function buildImage(
  start: string[],
  { dockerfile = '', folder }: ContainerStep,
  scratch: string,
  context: JobContext,
): Promise<void> {
  const { rebuild, offline } = context.settings;
  const file = path.join(scratch, 'Dockerfile');
  fs.writeFileSync(file, encode(dockerfile));
  const isAfresh = rebuild === 'all';
  const words = [...start, `--file=${file}`, ...(isAfresh ? ['--no-cache'] : []), folder];
  const pulls = isAfresh && !offline && /^\s*FROM\s+(?!localhost\/|scratch\b)/im.test(dockerfile);
  // A base image may exist only on this machine.
  if (pulls) return runProcess(context, [...words, '--pull']).catch(() => runProcess(context, words));
  return runProcess(context, words);
}

/** The image's user may be anyone, and has to write there. The cache above keeps other users of this machine out. */
async function withOpenFolders(root: string, action: () => Promise<void>): Promise<void> {
  const folders = [root];
  for (const folder of folders)
    for (const each of fs.readdirSync(folder, { withFileTypes: true }))
      if (each.isDirectory()) folders.push(path.join(folder, each.name));
  const modes = folders.map((folder) => fs.statSync(folder).mode);
  for (const folder of folders) fs.chmodSync(folder, 0o777);
  await action().finally(() => {
    for (const [index, folder] of folders.entries()) fs.chmodSync(folder, modes[index] as number);
  });
}

/** By way of a rename, so that a program that is running from the old file is not disturbed. */
async function copyOut(
  from: string,
  to: string,
  call: (...words: string[]) => Promise<void>,
  { entry, work }: JobContext,
): Promise<void> {
  const arrival = path.join(entry, 'arrival');
  removeTree(arrival);
  await call('cp', from, arrival);
  const moves =
    to === work ? namesIn(arrival).map((name) => [path.join(arrival, name), path.join(to, name)]) : [[arrival, to]];
  for (const [source, target] of moves as [string, string][]) {
    removeTree(target);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(source, target);
  }
  removeTree(arrival);
}
