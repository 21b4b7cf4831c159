// JavaScript and TypeScript, on Node.
import type { Recipe } from '../recipe.js';
import { SLASH_COMMENTS } from '../recipe.js';
import { INSTALL } from './advice.js';
import { readNodeShebang, readTypeScriptShebang } from './shebang.js';

export const node: Recipe = {
  name: 'node',
  aliases: ['js', 'javascript', 'nodejs'],
  extensions: ['.js', '.mjs', '.cjs'],
  comments: SLASH_COMMENTS,
  commands: ['node'],
  install: INSTALL,
  spelling: async () => (await import('./spelling.js')).npmPackages,
  takes: ['deps', 'trusted-deps', 'test', 'repl'],
  lacksPackage: /error: the package '(.+)' is not installed/,
  offlineEnv: { npm_config_offline: 'true' },
  importsAtRunTime: true,
  steps: {
    'node-hooks': async () => (await import('./hooks-step.js')).writeHooks,
    'node-for-npm': async () => (await import('./install-steps.js')).useNode,
    'npm-install': async () => (await import('./npm/install.js')).install,
    'node-local-packages': async () => (await import('./install-steps.js')).trackLocalPackages,
  },
  isStageCurrent: async (made) => (await import('./install-steps.js')).isForSelectedTools(made),
  readShebang: readNodeShebang,
  neighbours: async (_, input) => (await import('./own-packages.js')).nodeFiles(input, []),
  ecosystem: async () => (await import('./packages.js')).npm,
  versions: async () => (await import('./versions.js')).versions,
  project: async (parsed, input) => (await import('./project.js')).nodeProject(parsed, input, false),
  tooling: async () => (await import('./tooling.js')).toolingFor(false),
  debugger: async () => (await import('./debugger.js')).inspect,
  snippet: async (snippet) => (await import('./snippets.js')).nodeSnippet(snippet),
  plan: async (parsed) => (await import('./plan.js')).planNode(parsed, false),
};

export const typescript: Recipe = {
  ...node,
  name: 'typescript',
  importsAtRunTime: false,
  aliases: ['ts'],
  extensions: ['.ts', '.mts', '.cts', '.tsx'],
  readShebang: readTypeScriptShebang,
  tooling: async () => (await import('./tooling.js')).toolingFor(true),
  plan: async (parsed) => (await import('./plan.js')).planNode(parsed, true),
  project: async (parsed, input) => (await import('./project.js')).nodeProject(parsed, input, true),
};
