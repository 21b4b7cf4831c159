import { type Recipe, SLASH_COMMENTS } from '../recipe.js';

const INSTALL = "Go: https://go.dev/dl or 'apt install golang-go'";

export const go: Recipe = {
  name: 'go',
  aliases: ['golang'],
  extensions: ['.go'],
  comments: SLASH_COMMENTS,
  isCompiled: true,
  commands: ['go'],
  install: INSTALL,
  buildEnv: [
    ...['GOFLAGS', 'GOEXPERIMENT', 'GOTOOLCHAIN', 'GOROOT', 'GOWORK', 'GO111MODULE', 'GOFIPS140', 'GO_EXTLINK_ENABLED'],
    ...['GOAMD64', 'GOARM64', 'GOARM', 'GO386', 'GOPPC64', 'GORISCV64', 'GOMIPS', 'GOMIPS64'],
    // The standard library has cgo packages too.
    ...['CC', 'CGO_ENABLED', 'CGO_CPPFLAGS', 'CGO_CFLAGS', 'CGO_LDFLAGS'],
  ],
  takes: ['deps', 'test', 'bench'],
  spelling: async () => (await import('./spelling.js')).modulePaths,
  lacksPackage: /no required module provides package ([^\s:;]+)/,
  offlineEnv: { GOPROXY: 'off', GOSUMDB: 'off' },
  steps: {
    'go-build': async () => (await import('./build.js')).buildGo,
    'go-verify': async () => (await import('./verify.js')).verifyModules,
  },
  emptyManifest: async ({ runner, gorun }) =>
    runner === 'gorun' || gorun ? (await import('./gorun.js')).emptyModule() : undefined,
  plan: async (parsed) =>
    (await import('./plan.js')).goPlan(parsed, { name: 'go', commands: ['go'], install: INSTALL }),
  snippet: async (snippet) => (await import('./snippets.js')).goSnippet(snippet),
  ecosystem: async () => (await import('./modules.js')).goModules,
  versions: async () => (await import('./versions.js')).versions,
  debugger: async () => (await import('./debugger.js')).delve,
  tooling: async () => (await import('./tooling.js')).tooling,
  project: async (parsed, input) => (await import('./project.js')).goProject(parsed, input),
};
