import { HASH_COMMENTS, type Recipe } from '../recipe.js';
import { readShebang } from './shebang.js';

const INSTALL = "Python 3: 'apt install python3', or https://www.python.org";

export const python: Recipe = {
  name: 'python',
  aliases: ['py', 'python3'],
  extensions: ['.py'],
  comments: HASH_COMMENTS,
  commands: ['python3'],
  install: INSTALL,
  takes: ['deps', 'test', 'repl'],
  spelling: async () => (await import('./spelling.js')).requirements,
  offlineEnv: { UV_OFFLINE: '1', PIP_NO_INDEX: '1' },
  importsAtRunTime: true,
  emptyManifest: () => ['# /// script', '# dependencies = []', '# ///'],
  steps: {
    'python-selection': async () => (await import('./selection.js')).recordSelection,
    'uv-lock': async () => (await import('./uv-lock-step.js')).useUvLock,
    'python-limits': async () => (await import('./uv-lock-step.js')).writeLimits,
    'python-verify': async () => (await import('./verify.js')).verifyEnvironment,
    'python-local-packages': async () => (await import('./local-packages.js')).trackLocalPackages,
  },
  isStageCurrent: async (made) => (await import('./selection.js')).hasSelectedPython(made),
  readShebang,
  plan: async (parsed) => (await import('./plan.js')).planPython(parsed, INSTALL),
  snippet: async (snippet) => (await import('./snippets.js')).pythonSnippet(snippet),
  ecosystem: async () => (await import('./environment.js')).pypi,
  versions: async () => (await import('./versions.js')).versions,
  neighbours: async (parsed, input) => (await import('./imports.js')).pythonImports(parsed, input).files,
  debugger: async () => (await import('./debugger.js')).pdb,
  tooling: async () => (await import('./tooling.js')).tooling,
  project: async (parsed, found) => (await import('./project.js')).pythonProject(parsed, found),
};
