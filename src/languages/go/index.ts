import path from 'node:path';
import { isInside } from '../../util/files.js';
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
    ...['GOFLAGS', 'GOEXPERIMENT', 'GOAMD64', 'GOTOOLCHAIN', 'GOWORK', 'GO111MODULE'],
    ...['CGO_ENABLED', 'CGO_CPPFLAGS', 'CGO_CFLAGS', 'CGO_LDFLAGS'],
  ],
  takes: ['deps', 'test', 'bench'],
  lacksPackage: /no required module provides package ([^\s:;]+)/,
  offlineEnv: { GOPROXY: 'off', GOSUMDB: 'off' },
  steps: { 'go-build': async () => (await import('./build.js')).buildGo },
  isExternal: (file, base) =>
    /^go\.work(\.sum)?$/.test(path.basename(file)) || (/\/go\.(mod|sum)$/.test(file) && !isInside(file, base)),
  plan: async (parsed) =>
    (await import('./plan.js')).goPlan(parsed, { name: 'go', commands: ['go'], install: INSTALL }),
  snippet: async (snippet) => (await import('./snippets.js')).goSnippet(snippet),
  ecosystem: async () => (await import('./modules.js')).goModules,
  project: async (_, input) => (await import('./project.js')).goProject(input),
};
