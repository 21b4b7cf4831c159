// Delve, which knows goroutines. Where only gdb is installed, that saves building Delve.
import { type Debugger, nativeSession, withWords } from '../debugger.js';
import type { HelperTool } from '../tooling.js';

const DELVE: HelperTool = {
  commands: [['dlv'], ['gdb']],
  pinned: { registry: 'go', spec: 'github.com/go-delve/delve/cmd/dlv@v1.27.2' },
  install: 'Delve',
};

export const delve: Debugger = async (session) => {
  const { launch, args, tools } = session;
  const [program = ''] = await tools.find(DELVE);
  // Go's script for gdb is outside gdb's safe path, which would cost a page of warnings.
  if (program.endsWith('gdb')) return nativeSession(session, [program, '-iex', 'set auto-load python-scripts off']);
  const words = ['exec', '--allow-non-terminal-interactive', launch.program, '--', ...launch.words.slice(1), ...args];
  return withWords(launch, [program, ...words]);
};
