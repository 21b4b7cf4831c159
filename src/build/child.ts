// Starts one step of a build. Not through execa, whose loading would slow every run after an edit.

import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { signalAll, withDescendants } from '../util/processes.js';

export interface Ending {
  status?: number | null;
  signal?: string | null;
  /** Why it did not start. */
  error?: unknown;
}

const running = new Set<ChildProcess>();

process.on('exit', () => {
  if (running.size > 0) signalAll(withDescendants([...running].flatMap(({ pid }) => pid ?? [])), 'SIGTERM');
});

/** The child, and what it started, is ended if polyrun exits first. */
export async function runChild(program: string, words: string[], options: SpawnOptions): Promise<Ending> {
  let child: ChildProcess | undefined;
  try {
    const started = spawn(program, words, options);
    child = started;
    running.add(started);
    return await new Promise((resolve, reject) => {
      started.on('error', reject).on('exit', (status, signal) => resolve({ status, signal }));
    });
  } catch (error) {
    return { error };
  } finally {
    if (child) running.delete(child);
  }
}
