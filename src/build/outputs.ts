// The files of a finished job that a run depends on.

import fs from 'node:fs';
import path from 'node:path';
import type { Seal } from '../cache/entry.js';
import { captureFile } from '../cache/file-state.js';
import { Exit, PolyrunError } from '../model/errors.js';
import { Place } from '../model/plan.js';
import { attempt, isExecutableFile, namesIn, statOf } from '../util/files.js';
import type { JobContext } from './context.js';
import { fill } from './places.js';

/** Each costs the launcher a system call on every run. */
const MOST_WATCHED = 200;

function inBuildFolder(word: string): string | undefined {
  return word.startsWith(`${Place.build}/`) ? word.slice(Place.build.length + 1) : undefined;
}

/** A build that leaves nothing to run has failed, and failures are never cached. */
export function requireProgram({ plan, work, label, places }: JobContext): void {
  const { target } = plan.run;
  if (target && !statOf(fill(target.path, places)))
    throw new PolyrunError(`${label} left no ${target.name} to run`, {
      hint: "have 'build_cmd' write it, or change 'target_bin'",
    });
  const name = inBuildFolder(plan.run.program);
  if (name === undefined || isExecutableFile(path.join(work, name))) return;
  if (statOf(path.join(work, name))) {
    const hint = `add 'chmod +x ${name}' to the build, or run it through its interpreter`;
    throw new PolyrunError(`cannot execute ./${name} in the build folder: it is not an executable file`, {
      exit: Exit.cannotExecute,
      hint,
    });
  }
  throw new PolyrunError(`${label} left no ./${name} to run`, {
    hint: `have the build write ./${name}, or say what to run with 'run'`,
  });
}

export function captureOutputs({ job, plan, work }: JobContext, isMainBuild: boolean): Seal['outputs'] {
  const named = isMainBuild ? [plan.run.program, ...plan.run.words].flatMap((word) => inBuildFolder(word) ?? []) : [];
  const files = new Set<string>();
  // Breadth first: where there are too many, those nearest the top matter most.
  const queue = [...named, ...(job.outputs ?? ['.'])].map((name) => path.resolve(work, name));
  for (const file of queue) {
    if (files.size >= MOST_WATCHED) break;
    if (attempt(() => fs.lstatSync(file))?.isDirectory())
      for (const name of namesIn(file)) queue.push(path.join(file, name));
    else if (statOf(file)?.isFile()) files.add(file);
  }
  return [...files].map((file) => ({ ...captureFile(file, true), executable: isExecutableFile(file) }));
}
