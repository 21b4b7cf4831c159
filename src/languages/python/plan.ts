// How a Python script is started: by Python itself from its own file wherever that can be.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, type PlanFile, type Run, runWith } from '../../model/plan.js';
import { testModeOf, wantsOnlyDependencies } from '../../model/settings.js';
import { statOf } from '../../util/files.js';
import { shebangOf } from '../../util/text.js';
import type { CopyImports } from '../copy-imports.js';
import { hasDependencies } from '../dependencies.js';
import { lockPathOf } from '../lock-file.js';
import type { RecipePlan } from '../recipe.js';
import { interpreterFlags, jobWithSource } from '../source.js';
import { HOOK, HOOK_FOLDER, LOADER, PROMPT, TEST_RUNNER } from './programs.js';
import { namedInterpreter, runnerShebangOf } from './shebang.js';

/** Only for `watch`, which also wants the names of neighbours that are not there yet. */
const IMPORTS = String.raw`(?:^|[:;])[ \t]*(?:import|from) (?:[^(\n]*\([^()]*\)|.*)`;
const CODING_LINE = /^[ \t\f]*#.*?coding[:=][ \t]*(?!utf[-_]?8)[-\w.]/i;
/** With -E, -I or -S, Python loads no hook from PYTHONPATH. */
const HIDES_HOOK = /^-(?![^WXcm]*-)[^WXcmEIS]*[EIS]/;
const HOOK_FILE: PlanFile = { path: `${HOOK_FOLDER}/sitecustomize.py`, text: HOOK };

/** The part of a run that follows the interpreter and its flags. */
interface Start {
  files: PlanFile[];
  words: string[];
  env: Run['env'];
}

/** Python reads CRLF, a UTF-8 byte order mark and coding lines by itself. */
function isReadable({ script, manifest, code }: ParsedScript): boolean {
  if (script.linesBefore !== undefined || manifest.bareLines || script.encoding.startsWith('utf-16')) return false;
  const isAsWritten = code === script.text.slice(shebangOf(script.text)?.length);
  return isAsWritten || script.text.split('\n', 2).some((line) => CODING_LINE.test(line));
}

function hasFiles({ manifest }: ParsedScript): boolean {
  return Object.keys(manifest.files).length > 0;
}

function sourceOf({ savedAs }: ParsedScript): string {
  return savedAs ?? 'polyrun-main.py';
}

function inPlace({ script, env }: ParsedScript): Start {
  const hook = inBuild(HOOK_FOLDER);
  return {
    files: [HOOK_FILE],
    words: script.path.includes('/-') ? ['--', Place.invoked] : [Place.invoked],
    env: { PYTHONPATH: env.PYTHONPATH ? `${hook}:${env.PYTHONPATH}` : hook, POLYRUN_PYTHONPATH: env.PYTHONPATH },
  };
}

function throughLoader(parsed: ParsedScript): Start {
  const copy = inBuild(sourceOf(parsed));
  const source = isReadable(parsed) ? Place.script : copy;
  const files = hasFiles(parsed) ? path.dirname(copy) : '';
  return {
    files: [HOOK_FILE, { path: 'polyrun-load.py', text: LOADER }],
    words: [inBuild('polyrun-load.py'), source, String(parsed.script.linesBefore ?? 0), files, Place.invoked],
    env: {},
  };
}

function throughTestRunner(parsed: ParsedScript, framework: string): Start {
  const isInPlace = isReadable(parsed) && !hasFiles(parsed) && parsed.script.path.endsWith('.py');
  return {
    files: [HOOK_FILE, { path: 'polyrun-test.py', text: TEST_RUNNER }],
    words: [inBuild('polyrun-test.py'), framework, isInPlace ? Place.script : inBuild(sourceOf(parsed))],
    env: {},
  };
}

function atPrompt(parsed: ParsedScript): Start {
  const files = hasFiles(parsed) ? path.dirname(inBuild(sourceOf(parsed))) : '';
  return { files: [HOOK_FILE], words: ['-i', '-c', PROMPT, files], env: {} };
}

function startOf(parsed: ParsedScript, framework: string | undefined): Start {
  if (framework) return throughTestRunner(parsed, framework);
  if (parsed.goal === 'repl') return atPrompt(parsed);
  if (parsed.manifest.run) return { files: [], words: [], env: {} };
  const hidesHook = interpreterFlags(parsed).some((flag) => HIDES_HOOK.test(flag));
  return isReadable(parsed) && !hasFiles(parsed) && !hidesHook ? inPlace(parsed) : throughLoader(parsed);
}

function withStart(parsed: ParsedScript, { files, words, env }: Start, run: Run): RecipePlan {
  const isInPlace = env.PYTHONPATH !== undefined;
  const build = jobWithSource(sourceOf(parsed), parsed.code, {
    files,
    ...(isInPlace && { outputs: [HOOK_FILE.path] }),
  });
  if (parsed.goal === 'find-neighbours') {
    const step: CopyImports = { imports: IMPORTS, extensions: ['.py', '/__init__.py'], names: [] };
    build.steps.push(languageStep('copy-imports', step));
  }
  return {
    build,
    run: { ...run, words: [...run.words, ...words], env: { ...run.env, ...env } },
    reads: { variables: isInPlace ? ['PYTHONPATH'] : [] },
  };
}

/** Without a block, `uv run` takes the project or the environment that is around the script, which only uv can tell. */
function planForUv(parsed: ParsedScript): RecipePlan | undefined {
  const { manifest, script, settings, goal } = parsed;
  const runner = runnerShebangOf(parsed);
  const uv = settings.interpreter?.program;
  if (!runner || !uv || manifest.format !== 'none' || (goal !== 'run' && goal !== 'find-neighbours')) return undefined;
  // uv would take a block inside a string for the script's own.
  if (script.text.includes('\n# /// script\n') || !isReadable(parsed)) return undefined;
  const added = [
    ...(runner.isScript ? [] : ['--script']),
    ...(settings.offline && !runner.isOffline ? ['--offline'] : []),
    ...settings.deps.filter((each) => !runner.deps.includes(each)).map((each) => `--with=${each}`),
  ];
  const words = [...runner.words.filter((word) => word !== '--'), ...added];
  // The hook's PYTHONPATH would win over that of a file.
  const readsVariables = runner.ignored.some((option) => option.startsWith('--env-file'));
  return withStart(parsed, { ...inPlace(parsed), ...(readsVariables && { env: {} }) }, runWith(uv, words, 'uv'));
}

function needsEnvironment(parsed: ParsedScript): boolean {
  const { manifest, settings, script, goal } = parsed;
  if (hasDependencies(parsed) || manifest.python?.requires || settings.interpreter?.version) return true;
  // uv's lock has to follow the block when that loses its last package.
  if (manifest.format === 'pep-723' && wantsOnlyDependencies(goal) && statOf(lockPathOf(script))) return true;
  // Any other script with an empty block may count on the packages that its Python has.
  return manifest.format === 'pep-723' && runnerShebangOf(parsed)?.name === 'uv';
}

export async function planPython(parsed: ParsedScript, install: string): Promise<RecipePlan> {
  const byUv = planForUv(parsed);
  if (byUv) return byUv;
  const framework = testModeOf(parsed.goal) && (await import('./test-framework.js')).testFramework(parsed.code);
  const start = startOf(parsed, framework);
  const flags = interpreterFlags(parsed);
  const extra = framework === 'pytest' ? ['pytest'] : [];
  if (extra.length === 0 && !needsEnvironment(parsed)) {
    const run = runWith(namedInterpreter(parsed) ?? 'python3', flags, install);
    return { ...withStart(parsed, start, run), aliases: { python: run.program, python3: run.program } };
  }
  const { stage, absent } = (await import('./environment.js')).environmentStage(parsed, extra, install);
  const environment = `${Place.stage('deps')}/venv`;
  const python = `${environment}/bin/python`;
  const run = {
    ...runWith(python, flags, install),
    env: { VIRTUAL_ENV: environment },
    pathFirst: `${environment}/bin`,
  };
  const planned = withStart(parsed, start, run);
  return { ...planned, stages: [stage], aliases: { python, python3: python }, reads: { ...planned.reads, absent } };
}
