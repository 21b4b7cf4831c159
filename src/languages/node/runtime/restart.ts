// Node 20.5 takes hooks for `import` only on its command line, and cannot exec. There the program runs as a child.
import type { spawn as Spawn } from 'node:child_process';

const LOADER_FLAG = '--experimental-loader';
const PASSED_ON: NodeJS.Signals[] = ['SIGTERM', 'SIGHUP', 'SIGUSR2'];
/** A terminal sends these to the child too. */
const SHARED: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];

/** A worker has no command line, and a forked child would lose its channel. */
export function canRestart(loader: string): boolean {
  if (process.execArgv.includes(`${LOADER_FLAG}=${loader}`)) return false;
  return require('node:worker_threads').isMainThread && !process.send;
}

export function restartWithLoader(loader: string): void {
  const { spawn } = require('node:child_process') as { spawn: typeof Spawn };
  const words = [...process.execArgv, `${LOADER_FLAG}=${loader}`, '--', ...process.argv.slice(1)];
  const child = spawn(process.execPath, words, { stdio: 'inherit', argv0: process.argv0 });
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  for (const signal of SHARED) process.on(signal, () => require('node:tty').isatty(0) || child.kill(signal));
  child.on('exit', (status, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exit(status ?? 1);
  });
}

/** The flag is polyrun's doing, so the script's user is not warned of it. */
export function hideLoaderWarning(): void {
  const { emit } = process;
  process.emit = function (this: NodeJS.Process, name: string, ...values: unknown[]) {
    const isOurs = name === 'warning' && /Custom ESM Loaders/.test((values[0] as Error).message);
    return !isOurs && Reflect.apply(emit, this, [name, ...values]);
  } as typeof emit;
}
