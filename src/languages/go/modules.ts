// One `go.mod` for each set of modules. Their code is in Go's own module cache.
import path from 'node:path';
import { PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, type Pins, Place, type Stage, type Tool } from '../../model/plan.js';
import { wantsOnlyDependencies } from '../../model/settings.js';
import { readText } from '../../util/files.js';
import { requirementFor } from '../../util/go-mod.js';
import { blameFor, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage, keepsPin, type Relocking } from '../lock-file.js';

export const MODULE_FILES: string[] = ['go.mod', 'go.sum'];
export const MODULE_NAME = 'polyrun-script';

export const goModules: Ecosystem = {
  nameOf({ text, fail }) {
    const name = /^(\w[\w.~/-]*)(@[\w.<>=+/-]+)?$/.exec(text)?.[1];
    if (name?.includes('.')) return name;
    throw fail('is not a Go module or package', "write it as 'example.com/name' or 'example.com/name@v1.2.3'");
  },
  pinsIn: (folder) => Object.fromEntries(MODULE_FILES.map((name) => [name, readText(path.join(folder, name)) ?? ''])),
  hashesIn(pins) {
    const lines = (pins['go.sum'] ?? '').matchAll(/^(\S+ \S+) (\S+)$/gm);
    return new Map([...lines].map(([, file = '', hash]) => [file, hash]));
  },
};

/** The locked versions come first and apart, so that a new module may raise them. */
function queriesFor(requested: string[], pins: Pins | undefined, relocking: Relocking): string[][] {
  const kept: string[] = [];
  const others: string[] = [];
  for (const text of requested) {
    const name = text.split('@')[0] as string;
    const isOpen = !/@v\d+\.\d+\.\d/.test(text);
    const locked = isOpen && keepsPin(text, name, relocking) && requirementFor(name, pins?.['go.mod'] ?? '');
    if (locked) kept.push(`${name}@${locked.version}`);
    else others.push(text);
  }
  return [kept, others].filter((queries) => queries.length > 0);
}

export function modulesStage(parsed: ParsedScript, imports: string[], tool: Tool, env: Job['env']): Stage {
  const dependencies = dependenciesOf(parsed);
  const names = dependencies.map(goModules.nameOf);
  // Go would fetch the newest version of anything else, past the lock file.
  const isRelated = (name: string, other: string): boolean =>
    `${name}/`.startsWith(`${other}/`) ||
    name.split('/', 3).join() === other.split('/', 3).join() ||
    other.startsWith(`${name}/`);
  const stray = imports.find((name) => /^\w[^/]*\./.test(name) && !names.some((other) => isRelated(name, other)));
  const requested = dependencies.map(({ text }) => text).sort();
  const go = Place.tool('go');
  const makeJob = (pins: Pins | undefined, isLocking: boolean, relocking: Relocking): Job => {
    const isPinned = pins && !isLocking;
    const gets = queriesFor(requested, pins, relocking).map((queries) => [go, 'get', ...queries]);
    const commands = isPinned ? [[go, 'mod', 'download']] : [[go, 'mod', 'init', MODULE_NAME], ...gets];
    return job({
      files: isPinned ? MODULE_FILES.map((name) => ({ path: name, text: pins[name] as string })) : [],
      tools: [tool],
      steps: commands.map((words) => command(words)),
      env,
      outputs: MODULE_FILES,
    });
  };
  if (stray && !wantsOnlyDependencies(parsed.goal))
    throw new PolyrunError(`the script imports ${stray}, which is not among its dependencies`, {
      key: ['deps'],
      onName: true,
      hint: "add it to 'deps'",
    });
  return dependencyStage(parsed, {
    language: 'go',
    requested,
    blame: blameFor(dependencies, goModules),
    pinFiles: MODULE_FILES,
    dependsOnListAlone: true,
    job: makeJob,
  });
}
