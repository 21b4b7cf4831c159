// Sends a command line to whatever handles it, loading no more than that needs.
import type { Invocation } from '../actions/invocation.js';
import { runScript } from '../actions/run.js';
import { COMMAND_NAMES } from '../model/command-names.js';
import { COMMAND_PATH, isInstalledCopy, isShellCommand, WHICH_COPY } from '../model/package.js';
import { shimNamed } from '../model/runner.js';
import { writeOut } from '../util/terminal.js';
import { reportError } from './report.js';

export async function dispatch(invocation: Invocation): Promise<number> {
  // The `sh` script may have found the launcher that another copy of this version left in the cache.
  if (invocation.launcher === 'sh' || (isInstalledCopy() && isShellCommand())) {
    const launcher = await (await import('../actions/install-launcher.js')).provideLauncher();
    if (launcher && invocation.launcher === 'sh') return invocation.restartIn(launcher);
  }
  if (invocation.words[0] === WHICH_COPY) {
    writeOut(COMMAND_PATH);
    return 0;
  }
  if (shimNamed(invocation.name)) return (await import('../shims/index.js')).runShim(invocation, reportError);
  const [first] = invocation.words;
  // Every shebang comes this way, and has no options to parse.
  if (first !== undefined && /^[^-].*[./]|^[./]/s.test(first) && !COMMAND_NAMES.includes(first))
    return runScript(invocation, { index: 0 }, {});
  return (await import('./program.js')).runProgram(invocation);
}
