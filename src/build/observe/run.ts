// Runs a step under the observer. Observing never breaks a build: where it cannot be done, the step runs plainly.
import path from 'node:path';
import { entryFile } from '../../cache/entry.js';
import { observerBeside } from '../../launcher/install.js';
import { PolyrunError } from '../../model/errors.js';
import { BUILD_ID, COMMAND_PATH } from '../../model/package.js';
import { isExecutableFile, removeTree } from '../../util/files.js';
import type { JobContext } from '../context.js';
import { ObservingFailed } from '../context.js';
import type { ProcessOptions } from '../process.js';
import { runProcess } from '../process.js';
import { noteAccesses } from './inputs.js';
import type { Access } from './log.js';
import { readAccessLog } from './log.js';

export interface Observed {
  /** Undefined where the step ran plainly. */
  accesses?: Access[];
  /** What `runProcess` would have thrown. */
  failure?: PolyrunError;
}

function findObserver({ store }: JobContext): string | undefined {
  const launchers = [COMMAND_PATH, path.join(store, 'launchers', BUILD_ID)];
  return launchers.map(observerBeside).find(isExecutableFile);
}

async function failureOf(work: Promise<void>): Promise<PolyrunError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof PolyrunError) return error;
    throw error;
  }
}

/** Leaves it to the caller to say which accesses are inputs, and to throw. */
export async function observeProcess(
  context: JobContext,
  words: string[],
  options: ProcessOptions = {},
): Promise<Observed> {
  const { reported, entry } = context;
  const plainly = async (reason: string): Promise<Observed> => {
    reported.observation = { isObserved: false, reason };
    return { failure: await failureOf(runProcess(context, words, options)) };
  };
  if (context.cannotObserve !== undefined) return plainly(context.cannotObserve);
  const observer = findObserver(context);
  if (!observer)
    return plainly(process.platform === 'linux' ? 'the observer could not be compiled' : 'that needs Linux');

  const file = entryFile.accesses(entry);
  removeTree(file);
  const failure = await failureOf(runProcess(context, words, { ...options, through: [observer, file] }));
  const { accesses, hasStarted, gap, privileged } = readAccessLog(file);
  removeTree(file);
  if (!hasStarted) return plainly('the system refused the filter, as it does inside another observed build');
  if (privileged) throw new ObservingFailed(`${privileged} is set-uid, and would lose its rights`);
  // A call that waits for the observer can be interrupted, which a few programs do not expect of it.
  if (failure?.details.output?.includes('Interrupted system call'))
    throw new ObservingFailed('a program was disturbed by it');
  if (gap) reported.observation = { isObserved: false, reason: gap };
  else reported.observation ??= { isObserved: true };
  return { accesses, failure };
}

/** As `runProcess`, and all that the step read among the user's files becomes an input. Says whether it was observed. */
export async function runObserved(
  context: JobContext,
  words: string[],
  options: ProcessOptions = {},
): Promise<boolean> {
  const { accesses, failure } = await observeProcess(context, words, options);
  if (accesses) noteAccesses(accesses, context);
  if (failure) throw failure;
  return accesses !== undefined;
}
