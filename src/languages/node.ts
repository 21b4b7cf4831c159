// JavaScript and TypeScript, on Node.

import path from 'node:path';
import { type BundleStep, Place, type PlanFile, runWith } from '../shared/plan.js';
import { realNameOf } from '../shared/script.js';
import { type Draft, type Recipe, SLASH_COMMENTS, type Subject } from './recipe.js';
import { inBuild, jobWithSource, runsInPlace } from './source.js';

const INSTALL = 'Node.js: https://nodejs.org';
const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s+[\w{*])|\bimport\.meta\b|^(\S.*\b)?await\s/m;
const COMMONJS_IDIOM = /\brequire\.main\b|\bmodule\.(exports|parent)\b|^exports\.\w|^export\s*=/m;

export function moduleFormat({ script, code }: Subject): BundleStep['format'] {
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

function bundled(subject: Subject, loader: BundleStep['loader']): Draft {
  const { script, manifest, code } = subject;
  const format = moduleFormat(subject);
  const { links, innermost } = packageChain(subject.base);
  const output = `${innermost}main.${format === 'esm' ? 'mjs' : 'cjs'}`;
  const build = jobWithSource(subject.savedAs ?? `polyrun-main.${loader}`, code, {
    files: links,
    steps: [{ kind: 'bundle', loader, format, output, script: script.path }],
    // The bundle and its source map hold the script's path.
    located: true,
    outputs: [`${output}.map`],
  });
  return { build, run: runWith('node', ['--enable-source-maps', ...manifest.flags, inBuild(output)], INSTALL) };
}

export const node: Recipe = {
  name: 'node',
  aliases: ['js', 'javascript', 'nodejs'],
  extensions: ['.js', '.mjs', '.cjs'],
  comments: SLASH_COMMENTS,
  commands: ['node'],
  install: INSTALL,
  snippet: async (snippet) => (await import('./snippets.js')).nodeSnippet(snippet),
  draft(subject) {
    const { script, manifest, code } = subject;
    // Under another name, or as a module in a .js file, what Node does depends on its version and on package.json.
    const isPlain = /\.[cm]js$/.test(script.path) || (script.path.endsWith('.js') && moduleFormat(subject) === 'cjs');
    if (!isPlain || !runsInPlace(subject) || Object.keys(manifest.files).length > 0) return bundled(subject, 'js');
    return {
      build: jobWithSource(subject.savedAs ?? 'polyrun-main.js', code, { outputs: [] }),
      run: runWith('node', [...manifest.flags, Place.invoked], INSTALL),
    };
  },
};

export const typescript: Recipe = {
  ...node,
  name: 'typescript',
  aliases: ['ts'],
  extensions: ['.ts', '.mts', '.cts', '.tsx'],
  draft: (subject) => bundled(subject, realNameOf(subject.script).endsWith('.tsx') ? 'tsx' : 'ts'),
};
