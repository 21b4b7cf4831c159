// Sends a command line to whatever handles it, loading no more than that needs.
import type { Session } from '../actions/invocation.js';
import { launchScript } from '../actions/run.js';
import { COMMAND_NAMES } from '../model/command-names.js';
import { isInstalledCopy, isShellCommand } from '../model/package.js';
import { shimNamed } from '../model/runner.js';

export async function dispatch(session: Session): Promise<number> {
  // The `sh` script may have found the launcher that another copy of this version left in the cache.
  if (session.launcher === 'sh' || (isInstalledCopy() && isShellCommand())) {
    const launcher = await (await import('../actions/install-launcher.js')).provideLauncher();
    if (launcher && session.launcher === 'sh') return session.restartIn(launcher);
  }
  if (shimNamed(session.name)) return (await import('../shims/index.js')).runShim(session);
  const [first] = session.words;
  // Every shebang comes this way, and has no options to parse.
  if (first !== undefined && /^[^-].*[./]|^[./]/s.test(first) && !COMMAND_NAMES.includes(first))
    return launchScript(session, { index: 0 }, {});
  return (await import('./program.js')).runProgram(session);
}
