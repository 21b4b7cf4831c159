// The TypeScript side. A launcher starts it as: node polyrun.cjs (compiled|sh) HANDOVER_FD NAME [WORDS]
import { dispatch } from './cli/dispatch.js';
import { reportError } from './cli/report.js';
import { Session } from './cli/session.js';

const HELD = 'POLYRUN_HELD_';
const PARENT_CHECK_MS = 100;
const EXIT_TERMINATED = 143;

/** The launcher kept the caller's Node settings from this process; its children get them. */
function giveBackNodeSettings(): void {
  for (const name of Object.keys(process.env).filter((each) => each.startsWith(HELD))) {
    process.env[name.slice(HELD.length)] = process.env[name];
    delete process.env[name];
  }
}

/** The caller knows only the launcher's process id: killing that must stop the build and free its lock. */
function endWithLauncher(): void {
  const launcher = process.ppid;
  setInterval(() => process.ppid === launcher || process.exit(EXIT_TERMINATED), PARENT_CHECK_MS).unref();
}

const [launcher, handover = '', calledAs = '', ...words] = process.argv.slice(2);
giveBackNodeSettings();
endWithLauncher();
const session: Session = new Session(
  launcher === 'sh' ? 'sh' : 'compiled',
  Number.parseInt(handover, 16),
  calledAs,
  words,
);
dispatch(session)
  .catch(reportError)
  .then((status) => process.exit(status));
