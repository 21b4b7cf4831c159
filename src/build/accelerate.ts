// When a build may use or make an accelerator.
import fs from 'node:fs';
import path from 'node:path';
import { Accelerator } from '../cache/accelerator.js';
import { noteBuild } from '../cache/recent-builds.js';
import { isForced } from '../model/settings.js';
import { errorCode } from '../util/errno.js';
import { quoteAll } from '../util/shell.js';
import type { Stamps } from '../util/stamp.js';
import { runChild } from './child.js';
import type { BuildRequest, JobContext } from './context.js';

const edited = new WeakMap<BuildRequest['script'], boolean>();

/** The same for each version of the script. */
export function scriptName({ script, goal, settings }: BuildRequest): string {
  return JSON.stringify([script.path, script.section?.number, goal, settings.debug]);
}

/** Only then is a costly accelerator made, so that a script which is built once does not pay for it. */
export function isBeingEdited(request: BuildRequest): boolean {
  const { script, store } = request;
  const answer = edited.get(script) ?? (script.snippet === undefined && noteBuild(store, scriptName(request)));
  edited.set(script, answer);
  return answer;
}

/** Undefined if the build is to do without. See `Accelerator` for the arguments. */
export function acceleratorFor(request: BuildRequest, name: string, madeWith: unknown): Accelerator | undefined {
  // Who asks for the tools' own output would see an attempt that is then dropped.
  if (isForced(request.settings) || request.settings.showsOutput) return undefined;
  const accelerator = new Accelerator(request.store, name, JSON.stringify(madeWith), request.script.path);
  return accelerator.isRejected() ? undefined : accelerator;
}

/** `fill` writes into the empty folder, and returns the stamps of what it read, or undefined if it failed. */
export async function makeAccelerator(
  accelerator: Accelerator,
  fill: () => Promise<Stamps | undefined>,
): Promise<void> {
  const release = await accelerator.tryLock();
  if (!release) return;
  try {
    if (accelerator.find() || !accelerator.clear()) return;
    const sources = await fill().catch((error) => (errorCode(error) ? undefined : Promise.reject(error)));
    if (sources) accelerator.seal(sources);
    else accelerator.reject();
  } finally {
    release();
  }
}

/** Runs a command whose output and failure are none of the user's concern. Returns its output if it succeeded. */
export async function runQuietly(
  { env, progress }: JobContext,
  words: string[],
  cwd: string,
  variables: NodeJS.ProcessEnv = {},
): Promise<string | undefined> {
  const [program = '', ...args] = words;
  progress.note(`$ ${quoteAll(words)}`);
  const file = path.join(cwd, 'output');
  const log = fs.openSync(file, 'w');
  try {
    const environment = { ...env, ...variables, PWD: cwd };
    const { status } = await runChild(program, args, { cwd, env: environment, stdio: ['ignore', log, log] });
    return status === 0 ? fs.readFileSync(file, 'utf8') : undefined;
  } finally {
    fs.closeSync(log);
    fs.rmSync(file, { force: true });
  }
}
