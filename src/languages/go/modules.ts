// One `go.mod` for each set of modules. Their code is in Go's own module cache.
import path from 'node:path';
import { PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, type Pins, Place, type Stage, type Tool } from '../../model/plan.js';
import { isLockGoal } from '../../model/settings.js';
import { readText } from '../../util/files.js';
import { blameFor, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage } from '../lock-file.js';

export const MODULE_FILES: string[] = ['go.mod', 'go.sum'];
export const MODULE_NAME = 'polyrun-script';

export const goModules: Ecosystem = {
  nameOf({ text, fail }) {
    const name = /^(\w[\w.~/-]*)(@[\w.<>=+/-]+)?$/.exec(text)?.[1];
    if (name?.includes('.')) return name;
    throw fail('is not a Go module or package', "write it as 'example.com/name' or 'example.com/name@v1.2.3'");
  },
  pinsIn: (folder) => Object.fromEntries(MODULE_FILES.map((name) => [name, readText(path.join(folder, name)) ?? ''])),
};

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
  const makeJob = (pins: Pins | undefined, isLocking: boolean): Job => {
    const isPinned = pins && !isLocking;
    const commands = isPinned
      ? [[go, 'mod', 'download']]
      : [
          [go, 'mod', 'init', MODULE_NAME],
          [go, 'get', ...requested],
        ];
    return job({
      files: isPinned ? MODULE_FILES.map((name) => ({ path: name, text: pins[name] as string })) : [],
      tools: [tool],
      steps: commands.map((words) => command(words)),
      env,
      outputs: MODULE_FILES,
    });
  };
  if (stray && parsed.goal !== 'resolve' && !isLockGoal(parsed.goal))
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
    job: makeJob,
  });
}
