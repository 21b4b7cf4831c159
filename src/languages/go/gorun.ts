// The module that a gorun script embeds. Its root is the script's folder, so the `NAME_` folder of packages is in it.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, Place, type Stage, type Tool } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { wantsOnlyDependencies } from '../../model/settings.js';
import { readText, statOf } from '../../util/files.js';
import { type Replacement, replacementsIn, requirementsIn, statementsIn } from '../../util/go-mod.js';
import { askTool } from '../ask-tool.js';
import { blameFor, dependenciesOf } from '../dependencies.js';
import { goModules, MODULE_FILES } from './modules.js';

/** The variables of `go.env`, which are for the build alone. */
export function gorunEnv({ manifest }: Pick<ParsedScript, 'manifest'>): Record<string, string> {
  const lines = [...(manifest.gorun?.['go.env'] ?? '').matchAll(/^\s*([A-Za-z_]\w*)=(.*)$/gm)];
  return Object.fromEntries(lines.map(([, name, value = '']) => [name, value.trim()]));
}

/** With sums, Go may add nothing. A `go.work` is folded into the module, whose list is then not whole. */
export function isPinned({ manifest: { gorun }, settings }: ParsedScript): boolean {
  return Boolean(gorun?.['go.sum']?.trim()) && gorun?.['go.work'] === undefined && settings.deps.length === 0;
}

interface Member {
  name: string;
  folder: string;
  /** Of its `go.mod`. */
  text: string;
}

/** The other modules of the embedded workspace. */
function membersOf({ manifest, base }: ParsedScript): Member[] {
  return statementsIn(manifest.gorun?.['go.work'] ?? '', 'use')
    .map(({ words }) => path.resolve(base, words[0] as string))
    .filter((folder) => folder !== base)
    .map((folder) => {
      const text = readText(path.join(folder, 'go.mod')) ?? '';
      return { name: statementsIn(text, 'module')[0]?.words[0] ?? path.basename(folder), folder, text };
    });
}

function replacementsFrom(folder: string, text: string): Replacement[] {
  const absolute = (word: string): string =>
    /^\.{0,2}(\/|$)/.test(word) ? JSON.stringify(path.resolve(folder, word)) : word;
  return replacementsIn(text).map((each) => ({ ...each, target: each.target.map(absolute) }));
}

/** With its paths made absolute, since it is resolved in the cache. Its lines keep their numbers. */
export function embeddedModule(parsed: ParsedScript): string {
  const { manifest, base } = parsed;
  const written = manifest.gorun?.['go.mod'] ?? '';
  const required = requirementsIn(written).map(({ module }) => module);
  const members = membersOf(parsed);
  const own = replacementsFrom(base, written);
  // Of those that replace one module, Go takes the first of these.
  const ranks = [
    members.map(({ name, folder }) => ({ old: [name], target: [JSON.stringify(folder)], index: 0 })),
    replacementsFrom(base, manifest.gorun?.['go.work'] ?? ''),
    own,
    ...members.map(({ folder, text }) => replacementsFrom(folder, text)),
  ];
  const kept = ranks.flatMap((rank, at) => {
    const taken = ranks.slice(0, at).flatMap((each) => each.map(({ old }) => old.join(' ')));
    return rank.filter(({ old }) => !taken.includes(old.join(' ')) && !taken.includes(old[0] as string));
  });
  const spelt = ({ old, target }: Replacement): string => [...old, '=>', ...target].join(' ');
  const lines = written.split('\n').map((line, index) => {
    const replacement = own.find((each) => each.index === index);
    if (!replacement) return line;
    return kept.includes(replacement) ? /^\s*(replace\s+)?/.exec(line)?.[0] + spelt(replacement) : '';
  });
  const added = [
    ...members.filter(({ name }) => !required.includes(name)).map(({ name }) => `require ${name} v0.0.0\n`),
    ...kept.filter((each) => !own.includes(each)).map((each) => `replace ${spelt(each)}\n`),
  ];
  return lines.join('\n') + added.join('');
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
