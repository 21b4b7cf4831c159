// A project for a script whose language has no usual form: the Plan's own commands, behind a Makefile.
import path from 'node:path';
import type { Project, ProjectInput, Recipe } from '../languages/recipe.js';
import { PolyrunError } from '../model/errors.js';
import type { LoadedScript } from '../model/parsed-script.js';
import type { Run } from '../model/plan.js';
import { command, Place, type PlanFile, type Step } from '../model/plan.js';
import { quote } from '../util/shell.js';
import { placingOf } from './plain-placing.js';

const MAKEFILE = '.PHONY: all run\n\nall:\n\tsh ./build.sh\n\nrun:\n\t@sh ./run.sh\n';

export async function plainProject(parsed: LoadedScript, input: ProjectInput, recipe?: Recipe): Promise<Project> {
  const { stages, build, run } = parsed.plan;
  const placing = await placingOf(parsed, input, recipe);
  const fromRoot = (file: string): string => (file === '.' ? '' : `/${file}`);
  const folders: Record<string, string> = {
    [Place.build]: fromRoot(placing.build),
    [Place.base]: fromRoot(placing.base),
    [Place.script]: fromRoot(placing.script),
    [Place.invoked]: fromRoot(placing.script),
    [Place.stage('setup')]: '/.setup',
  };
  const word = (text: string): string => {
    const piece = (part: string): string => {
      if (!part.startsWith('\0')) return quote(part);
      const tool = build.tools.find(({ name }) => Place.tool(name) === part);
      if (tool) return quote(tool.commands[0] as string);
      if (folders[part] === undefined) throw noOtherForm();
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
    if (step.kind !== 'shell' && step.kind !== 'command') throw noOtherForm();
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
      ...placing.files,
      ...(setup?.files ?? []).map((file) => ({ ...file, path: path.join('.setup', file.path) })),
    ],
    command: 'make && ./run.sh',
  };
}

function noOtherForm(): PolyrunError {
  return new PolyrunError('this build has no form outside polyrun', {
    hint: "a container build cannot be ejected, nor 'setup' or 'run' together with dependencies or TypeScript",
  });
}
