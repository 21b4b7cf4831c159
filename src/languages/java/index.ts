import { type Recipe, SLASH_COMMENTS } from '../recipe.js';
import { INSTALL } from './jdk.js';
import { readJavaShebang } from './shebang.js';

export const java: Recipe = {
  name: 'java',
  aliases: [],
  extensions: ['.java', '.jsh'],
  comments: SLASH_COMMENTS,
  isCompiled: true,
  commands: ['javac'],
  install: INSTALL,
  buildEnv: ['JDK_JAVAC_OPTIONS'],
  takes: ['deps', 'repl'],
  spelling: async () => (await import('./spelling.js')).coordinates,
  lacksPackage: /error: package \S+ does not exist/,
  steps: {
    'java-prepare': async () => (await import('./prepare.js')).prepareBuild,
    javac: async () => (await import('./compile.js')).compileJava,
    'java-report': async () => (await import('./report.js')).noteJavaInputs,
    'order-jars': async () => (await import('./maven.js')).orderJars,
    'verify-jars': async () => (await import('./verify.js')).verify,
  },
  readShebang: readJavaShebang,
  ecosystem: async () => (await import('./maven.js')).maven,
  versions: async () => (await import('./versions.js')).versions,
  tooling: async () => (await import('./tooling.js')).tooling,
  project: async (parsed, input) => (await import('./project.js')).javaProject(parsed, input),
  debugger: async () => (await import('./debugger.js')).jdb,
  plan: async (parsed) => (await import('./plan.js')).planJava(parsed),
};
