// A run under `watch`, in a process group of its own so that what it starts stops with it.
import { spawn } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';
import type { Launch } from '../../cache/record.js';
import { systemReason } from '../../shared/errors.js';
import { attempt } from '../../shared/files.js';

const GRACE_MS = 2000;
const CHECK_MS = 10;

export interface Running {
  send(signal: NodeJS.Signals): void;
  /** Sends the signal, and kills whatever outlives the grace period. */
  stop(signal: NodeJS.Signals): Promise<void>;
}

/** `onEnd` hears how it ended, unless it was stopped. */
export function startRunning({ program, words, env }: Launch, args: string[], onEnd: (how: string) => void): Running {
  const child = spawn(program, [...words.slice(1), ...args], {
    argv0: words[0],
    env: { ...process.env, ...env },
    stdio: 'inherit',
    detached: true,
  });
  let isStopped = false;
  const report = (how: string): void => (isStopped ? undefined : onEnd(how));
  child.on('error', (error) => report(`could not be started: ${systemReason(error)}`));
  child.on('exit', (status, signal) => report(signal ? `was killed by ${signal}` : `exited with status ${status}`));
  const send = (signal: NodeJS.Signals | 0): boolean =>
    Boolean(child.pid && attempt(() => process.kill(-(child.pid as number), signal)));
  // Once the group is empty its number may become another's.
  let isGone = false;
  child.on('exit', () => (isGone = !send(0)));
  return {
    send: (signal) => isGone || send(signal),
    async stop(signal) {
      isStopped = true;
      if (isGone || !send(signal)) return;
      for (const deadline = Date.now() + GRACE_MS; send(0) && Date.now() < deadline; ) await pause(CHECK_MS);
      send('SIGKILL');
      isGone = true;
    },
  };
}
