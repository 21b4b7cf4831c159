// The TypeScript side. A launcher starts it as: node polyrun.cjs (compiled|sh|none) HANDOVER_FD NAME [WORDS]

import { Invocation, type Launcher } from './actions/invocation.js';
import { dispatch } from './cli/dispatch.js';
import { reportError } from './cli/report.js';
import { giveBackNodeSettings } from './launcher/node-settings.js';

const PARENT_CHECK_MS = 100;
const EXIT_TERMINATED = 143;

/** The caller knows only the launcher's process id: killing that must stop the build and free its lock. */
function endWithLauncher(): void {
  const launcher = process.ppid;
  setInterval(() => process.ppid === launcher || process.exit(EXIT_TERMINATED), PARENT_CHECK_MS).unref();
}

export async function main(): Promise<{ status: number; builtKind?: string }> {
  const [launcher, handover = '', calledAs = '', ...words] = process.argv.slice(2);
  giveBackNodeSettings();
  if (launcher !== 'none') endWithLauncher();
  const invocation = new Invocation(launcher as Launcher, Number.parseInt(handover, 16), calledAs, words);
  const status = await dispatch(invocation).catch(reportError);
  return { status, builtKind: invocation.builtKind };
}
