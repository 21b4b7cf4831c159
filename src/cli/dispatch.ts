// Sends a command line to whatever handles it, loading no more than that needs.
import { isInstalledCopy, isShellCommand } from '../shared/package.js';
import { shimNamed } from '../shared/persona.js';
import { COMMAND_NAMES } from './command-names.js';
import { launchScript } from './launch.js';
import type { Session } from './session.js';

export async function dispatch(session: Session): Promise<number> {
  // The `sh` script may have found the launcher that another copy of this version left in the cache.
  if (session.launcher === 'sh' || (isInstalledCopy() && isShellCommand())) {
    const launcher = await (await import('./first-use.js')).provideLauncher();
    if (launcher && session.launcher === 'sh') return session.restartIn(launcher);
  }
  if (shimNamed(session.name)) return (await import('./shims/index.js')).runShim(session);
  const [first] = session.words;
  // Every shebang comes this way, and has no options to parse.
  if (first !== undefined && /^[^-].*[./]|^[./]/s.test(first) && !COMMAND_NAMES.includes(first))
    return launchScript(session, { index: 0 }, {});
  return (await import('./program.js')).runProgram(session);
}
