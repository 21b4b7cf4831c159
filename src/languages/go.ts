import { command, type Job, Place, PROGRAM, runNative } from '../shared/plan.js';
import { realNameOf } from '../shared/script.js';
import { type Recipe, SLASH_COMMENTS, type Subject } from './recipe.js';
import { asArgument, inBuild, jobWithSource } from './source.js';

const INSTALL = "Go: https://go.dev/dl or 'apt install golang-go'";
/** Only a shortcut: any other import is looked for from the script's folder, where a new standard package is found too. */
const STANDARD_PACKAGE =
  /^(archive|bufio|bytes|cmp|compress|container|context|crypto|database|debug|embed|encoding|errors|expvar|flag|fmt|go|hash|html|image|index|io|iter|log|maps|math|mime|net|os|path|plugin|reflect|regexp|runtime|slices|sort|strconv|strings|structs|sync|syscall|testing|text|time|unicode|unique|unsafe|weak|C)(\/|$)/;
const GO = Place.tool('go');

export function goImports(code: string): string[] {
  const declarations = code.replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, '').match(/^import\s*(\([^)]*\)|.*)/gm) ?? [];
  return declarations.flatMap((declaration) =>
    [...declaration.matchAll(/"([^"\n]+)"/g)].map((match) => match[1] as string),
  );
}

function buildFlags({ options, manifest }: Subject): string[] {
  return [
    '-buildvcs=false',
    ...(options.debug ? ['-gcflags=all=-N -l'] : []),
    ...manifest.flags,
    '-o',
    inBuild(PROGRAM),
  ];
}

/** Go embeds no links and finds packages from the working folder, so an overlay puts the sources in the script's. */
function besideScript(subject: Subject, sources: string[], imports: string[]): Partial<Job> {
  const standIns = sources.map((file) => `polyrun_${file}`);
  const overlay = Object.fromEntries(sources.map((file, index) => [`${Place.base}/${standIns[index]}`, inBuild(file)]));
  const shared = ['-overlay', inBuild('.overlay.json')];
  // Relative imports exist only outside module mode.
  const env: Record<string, string> = imports.some((name) => name.startsWith('.')) ? { GO111MODULE: 'off' } : {};
  const tags = subject.manifest.flags.filter(
    (flag, index, all) => flag.startsWith('-tags') || all[index - 1] === '-tags',
  );
  const list = [GO, 'list', '-deps', '-json', '-buildvcs=false', ...shared, ...tags, ...standIns];
  return {
    files: [{ path: '.overlay.json', json: { Replace: overlay } }],
    steps: [
      command([GO, 'build', ...shared, ...buildFlags(subject), ...standIns], { cwd: Place.base, env }),
      command(list, { cwd: Place.base, env, stdout: '.packages', report: { format: 'go-list', file: '.packages' } }),
    ],
    located: true,
  };
}

export const go: Recipe = {
  name: 'go',
  aliases: ['golang'],
  extensions: ['.go'],
  comments: SLASH_COMMENTS,
  commands: ['go'],
  install: INSTALL,
  buildEnv: ['GOFLAGS', 'CGO_ENABLED', 'CGO_CFLAGS', 'CGO_LDFLAGS', 'GOEXPERIMENT', 'GOAMD64', 'GOTOOLCHAIN'],
  snippet: async (snippet) => (await import('./snippets.js')).goSnippet(snippet),
  draft(subject) {
    const { script, manifest, code } = subject;
    // Go gives meaning to file names (`_x.go`, `x_test.go`), so the script's own enters through a line directive.
    const source = subject.savedAs ?? 'polyrun.go';
    const name = realNameOf(script).replace(/[\n\r]/g, ' ');
    const sources = [source, ...Object.keys(manifest.files).filter((file) => /^[^/]+\.go$/.test(file))];
    const imports = goImports(code);
    const embeds = [...code.matchAll(/^\s*\/\/go:embed\s+(.*\S)/gm)].flatMap((match) =>
      (match[1] as string).split(/\s+/),
    );
    const hasOwnModule = 'go.mod' in manifest.files;
    const readsNeighbours =
      !hasOwnModule &&
      (imports.some((each) => !STANDARD_PACKAGE.test(each)) || embeds.some((file) => !(file in manifest.files)));
    const alone: Partial<Job> = { steps: [command([GO, 'build', ...buildFlags(subject), ...sources.map(asArgument)])] };
    const build = jobWithSource(source, `//line ${name}:1:1\n${code}`, {
      ...(readsNeighbours ? besideScript(subject, sources, imports) : alone),
      alsoCalled: name,
      tools: [{ name: 'go', commands: ['go'], install: INSTALL }],
      // A program that is about to run here is never built for another platform.
      env: { GOWORK: 'off', GOOS: '', GOARCH: '' },
      outputs: [],
    });
    return { build, run: runNative() };
  },
};
