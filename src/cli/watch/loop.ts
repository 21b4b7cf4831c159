// Builds, runs, waits for a change, and starts over.
import { openStore } from '../../cache/open.js';
import { PolyrunError, usageError } from '../../shared/errors.js';
import type { RunOptions } from '../../shared/options.js';
import { writeError } from '../../shared/terminal.js';
import { findScript } from '../read-script.js';
import type { Session } from '../session.js';
import { watchChanges } from './changes.js';
import { prepareRound, type Round } from './round.js';
import { type Running, startRunning } from './running.js';

const ENDING_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

function say(message: string): void {
  writeError(`polyrun: ${message}\n`);
}

export async function watchScript(session: Session, index: number, options: RunOptions): Promise<number> {
  const [word = '', ...args] = session.words.slice(index);
  if (word === '-' || word.startsWith('/dev/'))
    throw usageError('a script from a pipe cannot be watched', 'save it to a file');
  if (args.some((each) => each.includes('\ufffd')))
    throw usageError("'watch' cannot pass on an argument that is not UTF-8");
  const store = await openStore();
  const { invoked } = findScript(store, word).script;
  if (session.launcher !== 'none') return session.replaceLauncher();

  let running: Running | undefined;
  let isEnding = false;
  const end = async (signal: NodeJS.Signals): Promise<void> => {
    isEnding = true;
    await running?.stop(signal);
    for (const each of ENDING_SIGNALS) process.off(each, end);
    // Dying by a signal runs no exit handlers, and one of them stops a build.
    process.once('exit', () => process.kill(process.pid, signal));
    process.exit();
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  // The terminal's signals do not reach the run's own group.
  for (const signal of ['SIGCONT', 'SIGWINCH'] as const) process.on(signal, () => running?.send(signal));
  process.on('SIGTSTP', () => {
    running?.send('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
  });

  for (let round: Round | undefined, wasOvertaken = false; ; ) {
    round = await prepareRound(store, invoked, round ? { ...options, force: false } : options, round);
    delete process.env.POLYRUN_FORCE;
    const changes = await watchChanges(store, round.watched);
    // Only once in a row, since a build may write to its own input.
    wasOvertaken = !wasOvertaken && round.isOvertaken();
    if (!wasOvertaken) {
      if (!round.launch) say('waiting for a change');
      else if (!isEnding)
        running = startRunning(round.launch, args, (how) => say(`${invoked} ${how}; waiting for a change`));
      const changed = await changes.next.catch(async (error) => {
        await running?.stop('SIGTERM');
        const hint = 'raise fs.inotify.max_user_watches, or set CHOKIDAR_USEPOLLING=1';
        throw new PolyrunError(`cannot watch ${invoked}: ${error.message}`, { hint });
      });
      say(`${changed.replace(`${process.cwd()}/`, '')} changed`);
      await running?.stop('SIGTERM');
    }
    await changes.close();
  }
}
