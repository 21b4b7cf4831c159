// A project for a script whose language has no usual form: the Plan's own commands, behind a Makefile.
import path from 'node:path';
import type { Project } from '../languages/recipe.js';
import { PolyrunError } from '../model/errors.js';
import type { Run } from '../model/plan.js';
import { command, Place, type Plan, type PlanFile, type Step } from '../model/plan.js';
import { quote } from '../util/shell.js';

const MAKEFILE = '.PHONY: all run\n\nall:\n\tsh ./build.sh\n\nrun:\n\t@sh ./run.sh\n';

export function plainProject({ stages, build, run }: Plan): Project {
  const source = `/${build.source}`;
  const folders: Record<string, string> = {
    ...{ [Place.build]: '', [Place.base]: '', [Place.script]: source, [Place.invoked]: source },
    [Place.stage('setup')]: '/.setup',
  };
  const word = (text: string): string => {
    const piece = (part: string): string => {
      if (!part.startsWith('\0')) return quote(part);
      const tool = build.tools.find(({ name }) => Place.tool(name) === part);
      if (tool) return quote(tool.commands[0] as string);
      if (folders[part] === undefined) throw cannotEject();
      return `"$root"${folders[part] && quote(folders[part])}`;
    };
    return (
      text
        .split(/(\0[^\0]+\0)/)
        .filter(Boolean)
        .map(piece)
        .join('') || "''"
    );
  };
  const exports = (env: Run['env']): string[] =>
    Object.entries(env).map(([name, value]) =>
      value === undefined ? `unset ${quote(name)}` : `export ${name}=${word(value)}`,
    );
  const lines = (step: Step, usual: string): string[] => {
    if (step.kind === 'language' && step.ejected) return lines(command(step.ejected), usual);
    if (step.kind === 'mirror' || (step.kind === 'language' && !step.words)) return [];
    if (step.kind !== 'shell' && step.kind !== 'command') throw cannotEject();
    return [
      `cd ${word(step.cwd ?? usual)}`,
      step.kind === 'shell' ? `sh -c ${quote(step.command)}` : step.words.map(word).join(' '),
    ];
  };
  const setup = stages.find(({ name }) => name === 'setup')?.job;
  const variables = { POLYRUN_SCRIPT: Place.script, POLYRUN_SCRIPT_DIR: Place.base, POLYRUN_BUILD_DIR: Place.build };
  const start = [
    '#!/bin/sh',
    'set -e',
    'root=$(cd "$(dirname "$0")" && pwd)',
    ...exports({ ...variables, ...(setup && { POLYRUN_SETUP_DIR: Place.stage('setup') }) }),
  ];
  const steps = [
    ...(setup
      ? ['mkdir -p "$POLYRUN_SETUP_DIR"', ...setup.steps.flatMap((step) => lines(step, Place.stage('setup')))]
      : []),
    ...exports(build.env),
    ...build.steps.flatMap((step) => lines(step, Place.build)),
  ];
  const launch = [...exports(run.env), `exec ${[run.program, ...run.words.slice(1)].map(word).join(' ')} "$@"`];
  const script = (name: string, body: string[]): PlanFile => ({
    path: name,
    text: `${[...start, ...body].join('\n')}\n`,
    executable: true,
  });
  return {
    files: [
      { path: 'Makefile', text: MAKEFILE },
      script('build.sh', steps),
      script('run.sh', launch),
      ...build.files.filter((file) => 'text' in file),
      ...(setup?.files ?? []).map((file) => ({ ...file, path: path.join('.setup', file.path) })),
    ],
    sources: build.lasting ? '.' : path.dirname(build.source as string),
    command: 'make && ./run.sh',
  };
}

function cannotEject(): PolyrunError {
  return new PolyrunError('this build has no form outside polyrun', {
    hint: "a container build cannot be ejected, nor 'setup' or 'run' together with dependencies or TypeScript",
  });
}
