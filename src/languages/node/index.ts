// JavaScript and TypeScript, on Node.

import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, type PlanFile, type Run, runWith } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { testModeOf } from '../../model/settings.js';
import { hasDependencies } from '../dependencies.js';
import { type Project, type ProjectInput, type Recipe, type RecipePlan, SLASH_COMMENTS } from '../recipe.js';
import { jobWithSource, runsInPlace } from '../source.js';
import type { BundleStep } from './bundle.js';

const INSTALL = 'Node.js: https://nodejs.org';
const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s+[\w{*])|\bimport\.meta\b|^(\S.*\b)?await\s/m;
const COMMONJS_IDIOM = /\brequire\.main\b|\bmodule\.(exports|parent)\b|^exports\.\w|^export\s*=/m;

function moduleFormat({ script, code }: ParsedScript): BundleStep['format'] {
  const marked = /\.([cm])[jt]s$/.exec(realNameOf(script))?.[1];
  if (marked) return marked === 'm' ? 'esm' : 'cjs';
  return MODULE_SYNTAX.test(code) && !COMMONJS_IDIOM.test(code) ? 'esm' : 'cjs';
}

/**
 * Node looks for packages in each folder above the running file. The bundle is put under a chain of
 * folders whose `node_modules` link to those above the script, so it finds what the script would.
 */
function packageChain(folder: string): { links: PlanFile[]; innermost: string } {
  const names = folder.split('/').filter(Boolean);
  const links = ['', ...names].map((_, depth) => ({
    path: `.m/${'m/'.repeat(depth)}node_modules`,
    link: path.join('/', ...names.slice(0, depth), 'node_modules'),
  }));
  return { links, innermost: `.m/${'m/'.repeat(names.length + 1)}` };
}

async function bundled(parsed: ParsedScript, loader: BundleStep['loader']): Promise<RecipePlan> {
  const { script, code } = parsed;
  const format = moduleFormat(parsed);
  const { links, innermost } = packageChain(parsed.base);
  const stages = hasDependencies(parsed) ? [(await import('./packages.js')).packagesStage(parsed, INSTALL)] : [];
  const installed = `${Place.stage('deps')}/node_modules`;
  // The second is for the manifest's own `run`.
  if (stages.length > 0)
    links.push({ path: `${innermost}node_modules`, link: installed }, { path: 'node_modules', link: installed });
  const output = `${innermost}main.${format === 'esm' ? 'mjs' : 'cjs'}`;
  const build = jobWithSource(parsed.savedAs ?? `polyrun-main.${loader}`, code, {
    files: links,
    steps: [
      languageStep<BundleStep>('bundle', { loader, format, output, script: script.path }, [
        'esbuild',
        '--bundle',
        `--format=${format}`,
        Place.script,
      ]),
    ],
    // The bundle and its source map hold the script's path.
    located: true,
    outputs: [`${output}.map`],
  });
  return { stages, build, run: runOf(parsed, ['--enable-source-maps'], inBuild(output)) };
}

function runOf({ manifest, goal }: ParsedScript, flags: string[], file: string): Run {
  if (!testModeOf(goal)) return runWith('node', [...flags, ...manifest.flags, '--', file], INSTALL);
  // The test runner takes its options before the file.
  return runWith('sh', ['-c', 'exec node "$@" "$0"', file, ...flags, ...manifest.flags, '--test']);
}

function loaderOf({ script }: ParsedScript): BundleStep['loader'] {
  return realNameOf(script).endsWith('.tsx') ? 'tsx' : 'ts';
}

async function project(parsed: ParsedScript, input: ProjectInput, loader: BundleStep['loader']): Promise<Project> {
  return (await import('./project.js')).nodeProject(parsed, input, loader, moduleFormat(parsed) === 'esm');
}

export const node: Recipe = {
  name: 'node',
  aliases: ['js', 'javascript', 'nodejs'],
  extensions: ['.js', '.mjs', '.cjs'],
  comments: SLASH_COMMENTS,
  commands: ['node'],
  install: INSTALL,
  takes: ['deps', 'test'],
  lacksPackage: /error: the package '(.+)' is not installed/,
  offlineEnv: { npm_config_offline: 'true' },
  importsAtRunTime: true,
  steps: { bundle: async () => (await import('./bundle.js')).bundle },
  ecosystem: async () => (await import('./packages.js')).npm,
  project: (parsed, input) => project(parsed, input, 'js'),
  snippet: async (snippet) => (await import('./snippets.js')).nodeSnippet(snippet),
  plan(parsed) {
    const { script, manifest, code } = parsed;
    // Under another name, or as a module in a .js file, what Node does depends on its version and on package.json.
    const isPlain = /\.[cm]js$/.test(script.path) || (script.path.endsWith('.js') && moduleFormat(parsed) === 'cjs');
    const needsBundle = hasDependencies(parsed) || parsed.goal === 'find-neighbours';
    if (!isPlain || needsBundle || !runsInPlace(parsed) || Object.keys(manifest.files).length > 0)
      return bundled(parsed, 'js');
    return {
      build: jobWithSource(parsed.savedAs ?? 'polyrun-main.js', code, { outputs: [] }),
      run: runOf(parsed, [], Place.invoked),
    };
  },
};

export const typescript: Recipe = {
  ...node,
  name: 'typescript',
  importsAtRunTime: false,
  aliases: ['ts'],
  extensions: ['.ts', '.mts', '.cts', '.tsx'],
  plan: (parsed) => bundled(parsed, loaderOf(parsed)),
  project: (parsed, input) => project(parsed, input, loaderOf(parsed)),
};
