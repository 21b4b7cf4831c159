// The module that a gorun script embeds. Its root is the script's folder, so the `NAME_` folder of packages is in it.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, Place, type Stage, type Tool } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { wantsOnlyDependencies } from '../../model/settings.js';
import { readText, statOf } from '../../util/files.js';
import { requirementsIn } from '../../util/go-mod.js';
import { askTool } from '../ask-tool.js';
import { blameFor, dependenciesOf } from '../dependencies.js';
import { goModules, MODULE_FILES } from './modules.js';

const RELATIVE_TARGET = /(=>\s*)"?(\.\.?(?:\/[^\s"]*)?)"?(?=\s|$)/g;

/** The variables of `go.env`, which are for the build alone. */
export function gorunEnv({ manifest }: ParsedScript): Job['env'] {
  const lines = [...(manifest.gorun?.['go.env'] ?? '').matchAll(/^\s*([A-Za-z_]\w*)=(.*)$/gm)];
  return Object.fromEntries(lines.map(([, name, value = '']) => [name, value.trim()]));
}

/** With sums, Go may add nothing. A `go.work` is folded into the module, whose list is then not whole. */
export function isPinned({ manifest: { gorun }, settings }: ParsedScript): boolean {
  return Boolean(gorun?.['go.sum']?.trim()) && gorun?.['go.work'] === undefined && settings.deps.length === 0;
}

/** The other modules of the embedded workspace: their names, and their folders. */
function members({ manifest, base }: ParsedScript): [name: string, folder: string][] {
  const words = (manifest.gorun?.['go.work'] ?? '')
    .replace(/\/\/.*|^\s*(go|toolchain|replace)\b.*|.*=>.*/gm, '')
    .split(/[\s()"]+/);
  const folders = words.filter((word) => /^[./]/.test(word)).map((word) => path.resolve(base, word));
  return folders
    .filter((folder) => folder !== base)
    .map((folder) => [
      /^module\s+"?([^\s"]+)/m.exec(readText(path.join(folder, 'go.mod')) ?? '')?.[1] ?? path.basename(folder),
      folder,
    ]);
}

/** With its paths made absolute, since it is resolved in the cache. */
export function embeddedModule(parsed: ParsedScript): string {
  const written = parsed.manifest.gorun?.['go.mod'] ?? '';
  const required = requirementsIn(written).map(({ module }) => module);
  const added = members(parsed).flatMap(([name, folder]) => [
    ...(required.includes(name) ? [] : [`require ${name} v0.0.0\n`]),
    `replace ${name} => ${JSON.stringify(folder)}\n`,
  ]);
  return (
    written.replace(RELATIVE_TARGET, (_, arrow, target) => arrow + JSON.stringify(path.resolve(parsed.base, target))) +
    added.join('')
  );
}

export function gorunStage(parsed: ParsedScript, imports: string[], tool: Tool, env: Job['env']): Stage {
  const { manifest, settings, goal, script, base } = parsed;
  const go = Place.tool('go');
  const sums = [manifest.gorun?.['go.sum'], manifest.gorun?.['go.work.sum']].join('');
  const extra = `${path.parse(realNameOf(script)).name}_`;
  const isResolving = wantsOnlyDependencies(goal) && goal !== 'resolve';
  const packages = imports.filter((name) => /^\w/.test(name) && name !== 'C');
  // Without its packages, Go would not list the modules that only they need.
  const resolving = [[go, 'list', '-mod=mod', '-e', '-deps', '-f=x', '--', 'unsafe', ...packages]];
  const commands = [
    ...(settings.deps.length > 0 ? [[go, 'get', '--', ...settings.deps]] : []),
    ...(isPinned(parsed) && !isResolving ? [] : [[go, 'list', '-mod=mod', '-m', '-f=x']]),
    ...(isResolving ? resolving : []),
    // Go writes the sum of a module's code only when that module is named.
    [go, 'mod', 'download', ...(isResolving ? manifest.deps.map((text) => text.replace(/@.*/, '')) : [])],
  ];
  const files = [
    { path: 'go.mod', text: embeddedModule(parsed) },
    { path: 'go.sum', text: sums },
    ...(isResolving && statOf(path.join(base, extra)) ? [{ path: extra, link: path.join(base, extra) }] : []),
  ];
  return {
    name: 'deps',
    blame: blameFor(dependenciesOf(parsed), goModules),
    job: job({
      files,
      tools: [tool],
      steps: commands.map((words) => command(words)),
      env: { ...gorunEnv(parsed), ...env },
      outputs: MODULE_FILES,
    }),
  };
}

/** The lines of a new `go.mod` section. Its version of Go is the one that builds the script without it. */
export function emptyModule(): string[] {
  const version = /\d+\.\d+(\.\d+)?/.exec(askTool(['go', 'env', 'GOVERSION'], { cwd: '/', env: process.env }))?.[0];
  return ['// go.mod >>>', '// module script', `// go ${version}`, '// <<< go.mod'];
}
