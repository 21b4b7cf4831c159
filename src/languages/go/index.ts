import type { ParsedScript } from '../../model/parsed-script.js';
import { command, inBuild, type Job, languageStep, Place, PROGRAM, runNative } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { testModeOf } from '../../model/settings.js';
import { hasDependencies } from '../dependencies.js';
import { type Recipe, type RecipePlan, SLASH_COMMENTS } from '../recipe.js';
import { asArgument, jobWithSource } from '../source.js';

const INSTALL = "Go: https://go.dev/dl or 'apt install golang-go'";
/** Only a shortcut: any other import is looked for from the script's folder, where a new standard package is found too. */
const STANDARD_PACKAGE =
  /^(archive|bufio|bytes|cmp|compress|container|context|crypto|database|debug|embed|encoding|errors|expvar|flag|fmt|go|hash|html|image|index|io|iter|log|maps|math|mime|net|os|path|plugin|reflect|regexp|runtime|slices|sort|strconv|strings|structs|sync|syscall|testing|text|time|unicode|unique|unsafe|weak|C)(\/|$)/;
const GO = Place.tool('go');

function goImports(code: string): string[] {
  const declarations = code.replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, '').match(/^import\s*(\([^)]*\)|.*)/gm) ?? [];
  return declarations.flatMap((declaration) =>
    [...declaration.matchAll(/"([^"\n]+)"/g)].map((match) => match[1] as string),
  );
}

/** `go build`, or `go test` making a program. */
function compile({ settings, goal, manifest }: ParsedScript, flags: string[], sources: string[]): string[] {
  const verb = testModeOf(goal) ? ['test', '-c', '-vet=off'] : ['build'];
  const level = settings.debug ? ['-gcflags=all=-N -l'] : [];
  return [GO, ...verb, '-buildvcs=false', ...flags, ...level, ...manifest.flags, '-o', inBuild(PROGRAM), ...sources];
}

/** Go embeds no links and finds packages from the working folder, so an overlay puts the sources in the script's. */
function besideScript(parsed: ParsedScript, sources: string[], imports: string[], moduleFlags: string[]): Partial<Job> {
  const standIns = sources.map((file) => `polyrun_${file}`);
  const overlay = Object.fromEntries(sources.map((file, index) => [`${Place.base}/${standIns[index]}`, inBuild(file)]));
  const hasModules = moduleFlags.length > 0;
  if (hasModules) overlay[`${Place.base}/go.mod`] = `${Place.stage('deps')}/go.mod`;
  const shared = ['-overlay', inBuild('.overlay.json'), ...moduleFlags];
  // Relative imports exist only outside module mode.
  const env: Record<string, string> =
    !hasModules && imports.some((name) => name.startsWith('.')) ? { GO111MODULE: 'off' } : {};
  const tags = parsed.manifest.flags.filter(
    (flag, index, all) => flag.startsWith('-tags') || all[index - 1] === '-tags',
  );
  const list = [
    GO,
    'list',
    '-deps',
    '-json',
    ...(testModeOf(parsed.goal) ? ['-test'] : []),
    '-buildvcs=false',
    ...shared,
    ...tags,
    ...standIns,
  ];
  return {
    files: [{ path: '.overlay.json', json: { Replace: overlay } }],
    steps: [
      command(compile(parsed, shared, standIns), { cwd: Place.base, env }),
      command(list, { cwd: Place.base, env, stdout: '.packages' }),
      languageStep('go-list', '.packages'),
    ],
    located: true,
  };
}

async function plan(parsed: ParsedScript): Promise<RecipePlan> {
  const { script, manifest, code, goal } = parsed;
  // Go gives meaning to file names (`_x.go`, `x_test.go`), so the script's own enters through a line directive.
  const source = testModeOf(goal) ? 'polyrun_test.go' : (parsed.savedAs ?? 'polyrun.go');
  const name = realNameOf(script).replace(/[\n\r]/g, ' ');
  const sources = [source, ...Object.keys(manifest.files).filter((file) => /^[^/]+\.go$/.test(file))];
  const imports = goImports(code);
  const embeds = [...code.matchAll(/^\s*\/\/go:embed\s+(.*\S)/gm)].flatMap((match) =>
    (match[1] as string).split(/\s+/),
  );
  const modules = hasDependencies(parsed) ? await import('./modules.js') : undefined;
  const importsNeighbours = !modules && imports.some((each) => !STANDARD_PACKAGE.test(each));
  const readsNeighbours =
    !('go.mod' in manifest.files) && (importsNeighbours || embeds.some((file) => !(file in manifest.files)));
  // Go may add what a module's other packages need, at the versions that the module itself names.
  const moduleFlags = modules ? ['-mod=mod', `-modfile=${inBuild('go.mod')}`] : [];
  const parts = readsNeighbours
    ? besideScript(parsed, sources, imports, moduleFlags)
    : { steps: [command(compile(parsed, moduleFlags, sources.map(asArgument)))] };
  const copies = (modules?.MODULE_FILES ?? []).map((file) => ({ path: file, copy: `${Place.stage('deps')}/${file}` }));
  const tool = { name: 'go', commands: ['go'], install: INSTALL };
  // A program that is about to run here is never built for another platform.
  const env = { GOWORK: 'off', GOOS: '', GOARCH: '' };
  return {
    stages: modules ? [modules.modulesStage(parsed, imports, tool, env)] : [],
    build: jobWithSource(source, `//line ${name}:1:1\n${code}`, {
      ...parts,
      files: [...(parts.files ?? []), ...copies],
      alsoCalled: name,
      tools: [tool],
      env,
      outputs: [],
    }),
    run: runNative(PROGRAM, goal === 'bench' ? ['-test.run=^$', '-test.bench=.'] : []),
  };
}

export const go: Recipe = {
  name: 'go',
  aliases: ['golang'],
  extensions: ['.go'],
  comments: SLASH_COMMENTS,
  isCompiled: true,
  commands: ['go'],
  install: INSTALL,
  buildEnv: ['GOFLAGS', 'CGO_ENABLED', 'CGO_CFLAGS', 'CGO_LDFLAGS', 'GOEXPERIMENT', 'GOAMD64', 'GOTOOLCHAIN'],
  takes: ['deps', 'test', 'bench'],
  lacksPackage: /no required module provides package ([^\s:;]+)/,
  offlineEnv: { GOPROXY: 'off', GOSUMDB: 'off' },
  steps: { 'go-list': async () => (await import('./report.js')).readGoList },
  plan,
  snippet: async (snippet) => (await import('./snippets.js')).goSnippet(snippet),
  ecosystem: async () => (await import('./modules.js')).goModules,
  project: async (_, input) => (await import('./project.js')).goProject(input),
};
