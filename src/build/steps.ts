// Writes a job's files and carries out its steps.
import fs from 'node:fs';
import path from 'node:path';
import { beside, statOf, writeAtomically } from '../shared/files.js';
import type { PlanFile, Step } from '../shared/plan.js';
import { encode } from '../shared/text.js';
import type { JobContext } from './context.js';
import { makeMirror } from './mirror.js';
import { fill, fillAll, type Places } from './places.js';
import { runProcess } from './process.js';
import { readReport } from './reports.js';

export async function writeFiles(files: PlanFile[], work: string, places: Places): Promise<void> {
  const folders = new Set([work]);
  fs.mkdirSync(work, { recursive: true });
  for (const file of files) {
    const target = path.join(work, file.path);
    if (!folders.has(path.dirname(target))) fs.mkdirSync(path.dirname(target), { recursive: true });
    folders.add(path.dirname(target));
    if ('link' in file) fs.symlinkSync(fill(file.link, places), target);
    else if ('json' in file) fs.writeFileSync(target, `${JSON.stringify(fillAll(file.json, places), null, 2)}\n`);
    else if ('toml' in file)
      fs.writeFileSync(
        target,
        (await import('smol-toml')).stringify(fillAll(file.toml, places), { numbersAsFloat: true }),
      );
    else {
      // In a lasting folder the file may be there already, and a program may be reading it.
      const old = statOf(target);
      if (old) writeAtomically(target, encode(file.text), Number(old.mode & 0o777n));
      else fs.writeFileSync(target, encode(file.text), { mode: file.executable ? 0o755 : 0o644 });
    }
  }
}

export async function runStep(planned: Step, context: JobContext): Promise<void> {
  const step = fillAll(planned, context.places);
  switch (step.kind) {
    case 'mirror':
      return makeMirror(context);
    case 'bundle':
      return (await import('./bundle.js')).bundle(step, context);
    case 'cargo':
      return (await import('./cargo.js')).runCargo(step, context);
    case 'container':
      return (await import('./container.js')).runInContainer(step, context);
    case 'gather':
      return (await import('./gather.js')).gather(step, context);
    case 'shell':
      return runProcess(context, ['/bin/sh', '-c', '--', step.command], { ...step, shell: step.command });
    case 'command':
      await runProcess(context, step.words, { ...step, stdout: step.stdout && beside(context.work, step.stdout) });
      if (step.report) readReport(step.report, step.cwd ?? context.work, context);
  }
}
