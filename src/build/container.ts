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
import { applyUmask, copyOpened, inputsForAnyUser, isOpenTree, Open } from './container-files.js';
import type { JobContext } from './context.js';
import { runProcess } from './process.js';

const SETUP_MOUNT = '/polyrun-setup';
/** An entry point that is a server never ends. */
const TRIAL_MS = 30_000;
/** Its arguments are a folder and the commands to run there. */
const EACH_COMMAND = 'cd -- "$1" && shift || exit; for command do sh -c -- "$command" || exit; done';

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
  const scratch = path.join(context.entry, 'container');
  try {
    removeTree(scratch);
    await withLasting(store, holder, { script: script.path, onWait }, async (folder) => {
      noteEngine(folder, { engine, image, volume });
      if (step.dockerfile !== undefined)
        await buildImage([engine, 'build', label, `--tag=${image}`], step, folder, scratch, context);
      if (step.keepsVolume && context.hasDroppedFiles) await ask([engine, 'volume', 'rm', '--force', volume], env);
      const mounts = step.keepsVolume && step.mount ? [`--volume=${volume}:${step.mount}`] : [];
      const creation = { engine, container, image: step.image ?? image, options: [label, ...mounts], scratch };
      await (step.keepsVolume ? createAsItIs : createForBuild)(creation, step, context);
    });
    const setup = context.places[Place.stage('setup')];
    if (setup) {
      const readable = isOpenTree(setup) ? setup : copyOpened(setup, path.join(scratch, 'setup'), Open.toRead);
      await call('cp', `${readable}/.`, `${container}:${SETUP_MOUNT}`);
    }
    if (step.mount) {
      if (!step.keepsVolume) await openFolder(engine, container, step.mount, scratch, env);
      const writable = copyOpened(step.folder, path.join(scratch, 'build'), Open.toWrite);
      await call('cp', `${writable}/.`, `${container}:${step.mount}`);
    }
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
    removeTree(scratch);
  }
}

/** Copying files into a folder that the image has leaves it root's. Copying an empty one over it hands it to the user. */
async function openFolder(
  engine: string,
  container: string,
  folder: string,
  scratch: string,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const empty = path.join(scratch, 'empty', path.posix.basename(folder));
  fs.mkdirSync(empty, { recursive: true });
  fs.chmodSync(empty, 0o777);
  // This fails where the image lacks the parent, and then the next copy makes both.
  await ask([engine, 'cp', empty, `${container}:${path.posix.dirname(folder)}`], env);
}

interface Creation {
  engine: string;
  container: string;
  image: string;
  options: string[];
  scratch: string;
}

/** As scriptisto does it: the image's entry point, if it has one, gets `sh -c COMMAND`. */
function createAsItIs(creation: Creation, step: ContainerStep, context: JobContext): Promise<void> {
  const { engine, container, image, options } = creation;
  const words = [`--name=${container}`, ...options, ...pulling(context), ...step.args, image];
  return runProcess(context, [engine, 'create', ...words, 'sh', '-c', step.commands.join(' && ')]);
}

/** Only a container shows which image and user it has, so one that does not suit is made a second time. */
async function createForBuild(creation: Creation, step: ContainerStep, context: JobContext): Promise<void> {
  const { engine, container, image, scratch } = creation;
  const { env, plan } = context;
  const optionsWith = (inputs: string): string[] => [
    ...creation.options,
    ...settingsOf(step, inputs, context),
    ...step.args,
  ];
  const create = (words: string[], folder = '.'): Promise<void> => {
    const commands = ['-c', EACH_COMMAND, 'sh', folder, ...step.commands];
    return runProcess(context, [engine, 'create', `--name=${container}`, ...words, ...commands]);
  };
  await create([...optionsWith(plan.base), image, 'sh']);

  const config = await configOf(engine, container, env);
  const inputs = await inputsForAnyUser(config.User ?? '', path.join(scratch, 'inputs'), context);
  const options = optionsWith(inputs);
  const isChosen = step.args.some((word) => /^--entrypoint(=|$)/.test(word));
  const hasOwn = !isChosen && Boolean(config.Entrypoint?.length);
  if (!hasOwn && inputs === plan.base) return;
  const keepsEntryPoint = !hasOwn || (await runsArguments(creation, options, env));
  await runProcess(context, [engine, 'rm', '--force', '--volumes', container]);
  const start = keepsEntryPoint ? [image, 'sh'] : ['--entrypoint=sh', image];
  // An entry point may go to a folder of its own.
  await create([...options, ...start], hasOwn ? config.WorkingDir : undefined);
}

async function configOf(
  engine: string,
  container: string,
  env: NodeJS.ProcessEnv,
): Promise<{ User?: string; WorkingDir?: string; Entrypoint?: string | string[] | null }> {
  const { ok, text } = await ask([engine, 'container', 'inspect', '--format={{json .Config}}', container], env);
  if (!ok) throw new PolyrunError(`${path.basename(engine)} did not describe its container`, { output: `${text}\n` });
  return JSON.parse(text);
}

/** One kind of entry point prepares a toolchain and then runs its arguments. The other is a program, such as a compiler. */
async function runsArguments(creation: Creation, options: string[], env: NodeJS.ProcessEnv): Promise<boolean> {
  const { engine, container, image } = creation;
  const trial = `${container}-trial`;
  // The build folder has not been copied in.
  const words = [engine, 'run', `--name=${trial}`, ...options, '--workdir=/', image];
  // Through one that hides this failure, a build that failed would be kept.
  const { status, stdout } = await ask([...words, 'sh', '-c', 'echo polyrun-$((6 * 7)); exit 1'], env, TRIAL_MS);
  await ask([engine, 'kill', trial], env);
  await ask([engine, 'rm', '--force', '--volumes', trial], env);
  return Boolean(status) && stdout.includes('polyrun-42');
}

function pulling({ settings }: JobContext): string[] {
  return settings.offline ? ['--pull=never'] : [];
}

/** `inputs` is the folder that stands for the script's. */
function settingsOf({ mount }: ContainerStep, inputs: string, context: JobContext): string[] {
  const { job, places, env, plan } = context;
  const variables = [
    ...['POLYRUN_SCRIPT', 'POLYRUN_SCRIPT_DIR', ...job.buildEnv].filter((name) => env[name] !== undefined),
    `POLYRUN_BUILD_DIR=${mount}`,
    ...(places[Place.stage('setup')] ? [`POLYRUN_SETUP_DIR=${SETUP_MOUNT}`] : []),
  ];
  // The value of --mount is a row of CSV.
  const sides = [`source=${inputs}`, `target=${plan.base}`].map((side) => `"${side.replaceAll('"', '""')}"`);
  const neighbours = job.inputs.length > 0 ? [`--mount=type=bind,${sides.join(',')},readonly`] : [];
  return [
    ...pulling(context),
    `--workdir=${mount}`,
    ...variables.map((variable) => `--env=${variable}`),
    ...neighbours,
  ];
}

async function buildImage(
  start: string[],
  { dockerfile = '', folder }: ContainerStep,
  holder: string,
  scratch: string,
  context: JobContext,
): Promise<void> {
  const { rebuild, offline } = context.settings;
  const file = path.join(holder, 'Dockerfile');
  fs.writeFileSync(file, encode(dockerfile));
  const isAfresh = rebuild === 'all';
  // COPY keeps a file's mode and gives it to root.
  const readable = isOpenTree(folder) ? folder : copyOpened(folder, path.join(scratch, 'context'), Open.toRead);
  const words = [...start, `--file=${file}`, ...(isAfresh ? ['--no-cache'] : []), readable];
  const pulls = isAfresh && !offline && /^\s*FROM\s+(?!localhost\/|scratch\b)/im.test(dockerfile);
  // A base image may exist only on this machine.
  if (pulls) return runProcess(context, [...words, '--pull']).catch(() => runProcess(context, words));
  return runProcess(context, words);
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
  // Where the folder is a volume, Podman would otherwise put its files beside `arrival`.
  if (to === work) fs.mkdirSync(arrival);
  await call('cp', to === work ? `${from}/.` : from, arrival);
  applyUmask(arrival);
  const moves =
    to === work ? namesIn(arrival).map((name) => [path.join(arrival, name), path.join(to, name)]) : [[arrival, to]];
  for (const [source, target] of moves as [string, string][]) {
    removeTree(target);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(source, target);
  }
  removeTree(arrival);
}
