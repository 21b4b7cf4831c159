// The parts of a Plan that a manifest spells out itself: `setup`, `build` and `run`.
import type { Manifest } from '../../model/manifest.js';
import type { Step } from '../../model/plan.js';
import {
  inBuild,
  type Job,
  job,
  Place,
  type PlanFile,
  type Run,
  runNative,
  runWith,
  type Stage,
} from '../../model/plan.js';
import { toolsNamedIn } from '../shell-tools.js';

export function manifestFiles({ files }: Manifest): PlanFile[] {
  return Object.entries(files).map(([path, text]) => ({
    path,
    text,
    ...(text.startsWith('#!') && { executable: true }),
  }));
}

export function ownBuild({ build, container }: Manifest): Partial<Job> {
  if (!build) return {};
  if (!container) {
    const steps = build.map((command): Step => ({ kind: 'shell', command, observed: true }));
    return { tools: toolsNamedIn(build), steps, located: true };
  }
  const { image, dockerfile, workdir: mount = '/src', args = [] } = container;
  const names = { name: 'polyrun', owner: dockerfile ?? '', image, dockerfile };
  return {
    steps: [{ kind: 'container', ...names, folder: Place.build, mount, args, commands: build, result: '.' }],
    located: true,
  };
}

export function setupStage(manifest: Manifest): Stage[] {
  if (manifest.setup === undefined) return [];
  // Scripts share a setup unless it looks at the place of one of them.
  const located = [manifest.setup, ...Object.values(manifest.files)].some((text) => text.includes('POLYRUN_SCRIPT'));
  const parts = {
    files: manifestFiles(manifest),
    located,
    inputs: located ? manifest.inputs : [],
    steps: [{ kind: 'shell' as const, command: manifest.setup }],
    buildEnv: manifest.buildEnv,
    outputs: [],
  };
  return [{ name: 'setup', job: job(parts) }];
}

export function ownRun([first = '', ...rest]: string[], aliases: Record<string, string> = {}): Run {
  const program = Object.hasOwn(aliases, first) ? aliases[first] : first;
  const placed = (word: string): string => (word.startsWith('./') ? inBuild(word.slice(2)) : word);
  const words = rest.map(placed);
  return program?.startsWith('./') ? runNative(program.slice(2), words) : runWith(program as string, words);
}
