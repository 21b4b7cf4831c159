// Builds, runs, waits for a change, and starts over.
import path from 'node:path';
import { openStore } from '../../cache/open.js';
import { PolyrunError, usageError } from '../../model/errors.js';
import type { Goal, Options } from '../../model/settings.js';
import { findFile, isStream } from '../../script/find.js';
import type { Invocation } from '../invocation.js';
import { nextChange } from './changes.js';
import { prepareRound, type Round } from './round.js';
import { type Running, startRunning } from './running.js';

const ENDING_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
/** An input that changes during this many builds in a row is taken to be written by the build. */
const MOST_OVERTAKEN = 10;

/** Watching never returns, so this is how it tells what happens. */
export interface WatchListener {
  say(message: string): void;
  failed(error: unknown): void;
}

export async function watchScript(
  invocation: Invocation,
  index: number,
  options: Options,
  goal: Goal,
  { say, failed }: WatchListener,
): Promise<number> {
  const [word = '', ...args] = invocation.words.slice(index);
  if (isStream(word)) throw usageError('a script from a pipe cannot be watched', 'save it to a file');
  if (args.some((each) => each.includes('\ufffd')))
    throw usageError("'watch' cannot pass on an argument that is not UTF-8");
  const store = await openStore();
  const { invoked } = findFile(word).script;
  if (invocation.launcher !== 'none') return invocation.replaceLauncher();
  const [file, here] = [path.resolve(invoked), `${process.cwd()}/`];
  const shown = (name: string): string => (name.startsWith(here) ? name.slice(here.length) : name);

  let running: Running | undefined;
  let isEnding = false;
  onEndingSignal(async (signal) => {
    isEnding = true;
    await running?.stop(signal === 'SIGINT');
  });

  let round: Round | undefined;
  for (let overtaken = 0; ; ) {
    round = await prepareRound(
      store,
      { word: invoked, file, goal },
      round ? { ...options, rebuild: 'nothing' } : options,
      round,
    );
    if (round.failure !== undefined) failed(round.failure);
    const { launch, overtakenBy } = round;
    overtaken = overtakenBy === undefined || overtakenBy === file ? 0 : overtaken + 1;
    if (overtakenBy !== undefined && overtaken < MOST_OVERTAKEN) continue;
    if (overtakenBy !== undefined) say(`${shown(overtakenBy)} changes during every build; going on with this one`);
    overtaken = 0;
    if (!launch) say('waiting for a change');
    else if (!isEnding)
      running = startRunning(launch, args, (how) => isEnding || say(`${invoked} ${how}; waiting for a change`));
    try {
      say(`${shown(await nextChange(store, round.watched, round.snapshot))} changed`);
    } catch (error) {
      if (error instanceof PolyrunError) throw error;
      throw new PolyrunError(`cannot watch ${invoked}: ${(error as Error).message}`);
    } finally {
      await running?.stop();
      running = undefined;
    }
  }
}

/** Tidies up, and then dies by the signal. */
function onEndingSignal(tidy: (signal: NodeJS.Signals) => Promise<void>): void {
  const end = async (signal: NodeJS.Signals): Promise<void> => {
    await tidy(signal);
    for (const each of ENDING_SIGNALS) process.off(each, end);
    // Dying by a signal runs no exit handlers, and one of them stops a build.
    process.once('exit', () => process.kill(process.pid, signal));
    process.exit();
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
}
