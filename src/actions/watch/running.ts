// A run under `watch`. It stays in the caller's process group, so the terminal treats it as it would without `watch`.
import { spawn, spawnSync } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';
import tty from 'node:tty';
import type { Launch } from '../../model/launch.js';
import { environmentOf } from '../../model/launch.js';
import { systemReason } from '../../util/errno.js';
import { readText } from '../../util/files.js';
import { liveProcesses, type Process, signalAll, withDescendants } from '../../util/processes.js';

const GRACE_MS = 2000;
const CHECK_MS = 20;

export interface Running {
  /** Ends it and all that it started. With `isInterrupted` the terminal has told it to end, so it first gets time to. */
  stop(isInterrupted?: boolean): Promise<void>;
}

/** `onEnd` hears how it ended, unless it was stopped. */
export function startRunning(launch: Launch, args: string[], onEnd: (how: string) => void): Running {
  const { program, words, env } = launch;
  const restoreTerminal = saveTerminal();
  const child = spawn(program, [...words.slice(1), ...args], {
    argv0: words[0],
    // Only the first round is forced, and no polyrun that the script calls.
    env: { ...environmentOf(launch), POLYRUN_FORCE: undefined },
    stdio: 'inherit',
  });
  let [isStopped, hasEnded] = [false, false];
  const ended = (how: string): void => {
    hasEnded = true;
    restoreTerminal();
    if (!isStopped) onEnd(how);
  };
  child.on('error', (error) => ended(`could not be started: ${systemReason(error)}`));
  child.on('exit', (status, signal) => ended(signal ? `was killed by ${signal}` : `exited with status ${status}`));
  return {
    async stop(isInterrupted) {
      isStopped = true;
      if (isInterrupted) await within(() => hasEnded);
      const all = liveProcesses();
      const own = hasEnded || child.pid === undefined ? [] : [child.pid];
      let family = withDescendants([...own, ...orphans(all, env.POLYRUN_BUILD_DIR)], all);
      signalAll(family, 'SIGTERM');
      const isGone = (): boolean => {
        family = withDescendants(family);
        return hasEnded && family.length === 0;
      };
      await within(isGone);
      signalAll(family, 'SIGKILL');
      await within(isGone);
    },
  };
}

/** Waits for the condition, for the grace period at most. */
async function within(holds: () => boolean): Promise<void> {
  for (const deadline = Date.now() + GRACE_MS; !holds() && Date.now() < deadline; ) await pause(CHECK_MS);
}

/** What the run left in the background is known by its group and its environment, where that can be read. */
function orphans(all: Process[], buildFolder: string | undefined): number[] {
  const ownGroup = all.find(({ pid }) => pid === process.pid)?.group;
  const isOfRun = (pid: number): boolean =>
    (readText(`/proc/${pid}/environ`) ?? '').split('\0').includes(`POLYRUN_BUILD_DIR=${buildFolder}`);
  return all
    .filter(({ pid, group }) => group === ownGroup && pid !== process.pid && isOfRun(pid))
    .map(({ pid }) => pid);
}

/** A run that is stopped cannot undo its raw mode, in which Ctrl-C would not end `watch`. */
function saveTerminal(): () => void {
  const stty = (word: string): string | undefined =>
    tty.isatty(0) && liveProcesses().find(({ pid }) => pid === process.pid)?.isForeground
      ? spawnSync('stty', [word], { stdio: [0, 'pipe', 'ignore'], encoding: 'utf8' }).stdout?.trim()
      : undefined;
  const modes = stty('-g');
  return () => modes && stty(modes);
}
