import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, type Run, runWith } from '../../model/plan.js';
import { testModeOf } from '../../model/settings.js';
import { statOf } from '../../util/files.js';
import type { CopyImports } from '../copy-imports.js';
import { HASH_COMMENTS, type Recipe, type RecipePlan } from '../recipe.js';
import { jobWithSource, runsInPlace } from '../source.js';
import { LOADER, TEST_RUNNER } from './programs.js';

const INSTALL = "Python 3: 'apt install python3', or https://www.python.org";

const IMPORTS = String.raw`(?:^|[:;])[ \t]*(?:import|from) (?:[^(\n]*\([^)]*\)|.*)`;

/** The files and folders beside the script that its imports would find first. */
function possibleNeighbours({ code, base }: ParsedScript): string[] {
  const statements = [...code.matchAll(new RegExp(IMPORTS, 'gm'))].map(([statement]) => statement);
  const names = statements.flatMap((line) => {
    const list = /\bfrom (\S+)/.exec(line)?.[1] ?? line.replace(/#.*|\bimport\b|\bas \w+|\.\w+/g, '');
    return list.match(/(?<![.\w])\w+/g) ?? [];
  });
  return [...new Set(names)].flatMap((name) => [`${base}/${name}.py`, `${base}/${name}`]);
}

async function plan(parsed: ParsedScript): Promise<RecipePlan> {
  const { manifest, script, code, settings, goal } = parsed;
  const source = parsed.savedAs ?? 'polyrun-main.py';
  const isAsSaved = runsInPlace(parsed) && Object.keys(manifest.files).length === 0;
  const framework = code.includes('TestCase') && !/^(async )?def test|\bpytest\b/m.test(code) ? 'unittest' : 'pytest';
  const extra = testModeOf(goal) && framework === 'pytest' ? ['pytest'] : [];
  const needsEnvironment = [manifest.deps, settings.deps, extra, manifest.python?.requires ?? []].flat().length > 0;
  const stages = needsEnvironment ? [(await import('./environment.js')).environmentStage(parsed, extra, INSTALL)] : [];
  const interpreter = needsEnvironment ? `${Place.stage('deps')}/venv/bin/python` : 'python3';
  const run = (...words: string[]): Run => runWith(interpreter, [...manifest.flags, ...words], INSTALL);
  const common = { stages, aliases: { python: interpreter, python3: interpreter } };
  if (testModeOf(goal)) {
    const file = isAsSaved && script.path.endsWith('.py') ? Place.script : inBuild(source);
    const build = jobWithSource(source, code, { files: [{ path: 'polyrun-test.py', text: TEST_RUNNER }] });
    return { ...common, build, run: run(inBuild('polyrun-test.py'), framework, file) };
  }
  const absent = possibleNeighbours(parsed);
  const isDirect = isAsSaved && absent.every((file) => file === script.path || !statOf(file));
  const loader = isDirect ? [] : [inBuild('polyrun-load.py'), inBuild(source), String(script.linesBefore ?? 0)];
  const build = jobWithSource(
    source,
    code,
    isDirect ? { outputs: [] } : { files: [{ path: 'polyrun-load.py', text: LOADER }] },
  );
  if (goal === 'find-neighbours')
    build.steps.push(
      languageStep<CopyImports>('copy-imports', {
        imports: IMPORTS,
        extensions: ['.py', '/__init__.py'],
        names: [],
      }),
    );
  return {
    ...common,
    build,
    run: run(...loader, Place.invoked),
    reads: isDirect ? { absent: absent.filter((file) => file !== script.path) } : undefined,
  };
}

export const python: Recipe = {
  name: 'python',
  aliases: ['py', 'python3'],
  extensions: ['.py'],
  comments: HASH_COMMENTS,
  commands: ['python3'],
  install: INSTALL,
  takes: ['deps', 'test'],
  offlineEnv: { UV_OFFLINE: '1', PIP_NO_INDEX: '1' },
  importsAtRunTime: true,
  emptyManifest: () => ['# /// script', '# dependencies = []', '# ///'],
  plan,
  snippet: async (snippet) => (await import('./snippets.js')).pythonSnippet(snippet),
  ecosystem: async () => (await import('./environment.js')).pypi,
  project: async (parsed, found) => (await import('./project.js')).pythonProject(parsed, found),
};
