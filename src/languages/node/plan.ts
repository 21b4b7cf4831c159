// Node loads every module from its real path. A script that needs more than Node gets hooks, through `--require`.

import path from 'node:path';
import { BUILD_ID, PACKAGE_ROOT } from '../../model/package.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Run } from '../../model/plan.js';
import { inBuild, languageStep, Place, runWith } from '../../model/plan.js';
import { fileNamesOf } from '../../model/script.js';
import { testModeOf } from '../../model/settings.js';
import { hasDependencies } from '../dependencies.js';
import type { RecipePlan } from '../recipe.js';
import { interpreterFlags, jobWithSource } from '../source.js';
import { INSTALL } from './advice.js';
import type { HooksStep } from './hooks-step.js';
import { HOME, PRELOAD_FILE } from './runtime/program.js';
import { isCommonJs } from './runtime/syntax.js';

/** The extension that says how the script is read. */
export function extensionFor({ script }: ParsedScript, isTypeScript: boolean): string {
  const known = isTypeScript ? /^\.([cm]?[jt]s|[jt]sx)$/ : /^\.[cm]?js$/;
  const own = fileNamesOf(script)
    .toReversed()
    .map((name) => path.extname(name));
  return own.find((extension) => known.test(extension)) ?? (isTypeScript ? '.ts' : '.js');
}

/** It stands in for the script's code, so the prompt finds what the script would. */
function promptCode(isTypeScript: boolean): string {
  // Computed, so that the build does not take it for one of the script's files.
  const file = `String(${JSON.stringify(path.join(PACKAGE_ROOT, 'dist/node/prompt.cjs'))})`;
  return `require(${file}).startPrompt(require, (name) => import(name), ${isTypeScript});\n`;
}

export async function planNode(given: ParsedScript, isTypeScript: boolean): Promise<RecipePlan> {
  const parsed = given.goal === 'repl' ? { ...given, code: promptCode(isTypeScript) } : given;
  const { script, manifest, code, goal, base } = parsed;
  const extension = extensionFor(parsed, isTypeScript);
  const source = parsed.savedAs ?? `polyrun-main${extension}`;
  const hasFiles = Object.keys(manifest.files).length > 0;
  const hasPackages = hasDependencies(parsed);
  const isReadable = isReadableInPlace(parsed);
  const ownExtension = path.extname(script.path);
  const mayBePlain = !isTypeScript && !hasPackages && !hasFiles && isReadable && base === path.dirname(script.path);
  // A module in a .js file may count on what only the hooks give, which the build finds out.
  const isPlain =
    mayBePlain && ownExtension === extension && (extension !== '.js' || isCommonJs(code) || isConfined(parsed));
  if (isPlain && goal !== 'find-neighbours')
    return { build: jobWithSource(source, code, { outputs: [] }), run: runOf(parsed, []) };

  const packages = hasPackages ? await import('./packages.js') : undefined;
  const step: HooksStep = {
    script: script.path,
    extension,
    copy: isReadable ? undefined : inBuild(source),
    base,
    files: hasFiles ? Place.build : undefined,
    packages: hasPackages ? Place.stage('deps') : undefined,
    deps: packages ? Object.keys(packages.packagesOf(parsed)) : [],
    isTypeScript,
    prefersCommonJs: isTypeScript,
    home: inBuild(HOME),
    polyrun: { root: PACKAGE_ROOT, build: BUILD_ID },
    findsNeighbours: goal === 'find-neighbours',
    mayBePlain: mayBePlain && (ownExtension === extension || ownExtension === ''),
    hasOtherHooks: interpreterFlags(parsed).some((flag) =>
      /^(-r|--require|--import|--(experimental-)?loader)\b/.test(flag),
    ),
  };
  // A step with words is one that an ejected project cannot do without.
  const isTranslated = isTypeScript || (step.findsNeighbours && !isPlain && !manifest.run);
  // A section keeps the numbers that its lines have in the whole file.
  const build = jobWithSource(source, '\n'.repeat(script.linesBefore ?? 0) + code, {
    // For the manifest's own `run`.
    files: hasPackages && manifest.run ? [{ path: 'node_modules', link: `${Place.stage('deps')}/node_modules` }] : [],
    steps: [languageStep('node-hooks', step, isTranslated ? ['esbuild', Place.script] : undefined)],
    located: true,
    outputs: [HOME, source],
  });
  const stages = packages ? [packages.packagesStage(parsed, INSTALL)] : [];
  return { stages, build, run: runOf(parsed, isPlain ? [] : [`--require=${inBuild(`${HOME}/${PRELOAD_FILE}`)}`]) };
}

/** Node takes a byte order mark, CRLF and stray bytes in comments as they are, but no shebang behind a mark. */
function isReadableInPlace({ script, manifest, goal }: ParsedScript): boolean {
  return goal !== 'repl' && script.encoding === 'utf-8' && !script.section && !manifest.bareLines;
}

/** Under Node's permission model the hooks could not be read. */
function isConfined(parsed: ParsedScript): boolean {
  return interpreterFlags(parsed).some((flag) => /^--(experimental-)?permission$/.test(flag));
}

function runOf(parsed: ParsedScript, hooks: string[]): Run {
  const program = parsed.settings.interpreter?.program ?? 'node';
  const flags = [...hooks, ...interpreterFlags(parsed)];
  const file = parsed.script.section ? Place.script : Place.invoked;
  // Node looks for some of its own options among the script's arguments, up to a `--`.
  if (!testModeOf(parsed.goal)) return runWith(program, [...flags, '--', file], INSTALL);
  // The test runner takes its options before the file, and from Node 21 its name as a glob. A file also runs its own tests.
  const runner = /[*?[\]{}()!\\]/.test(parsed.script.path) ? [] : ['--test'];
  return runWith('sh', ['-c', 'exec "$@" "$0"', Place.script, program, ...flags, ...runner]);
}
