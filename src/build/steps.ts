import { type CommandStep, Place, type Step } from '../model/plan.js';
import { beside } from '../util/files.js';
import type { JobContext } from './context.js';
import { makeMirror } from './mirror.js';
import { fillAll } from './places.js';
import { runProcess } from './process.js';
import { readReport } from './reports.js';

function applies({ onlyWith, onlyWithout }: CommandStep, { places }: JobContext): boolean {
  return (!onlyWith || Place.tool(onlyWith) in places) && !(onlyWithout && Place.tool(onlyWithout) in places);
}

export async function runStep(planned: Step, context: JobContext): Promise<void> {
  if (planned.kind === 'command' && !applies(planned, context)) return;
  const step = fillAll(planned, context.places);
  switch (step.kind) {
    case 'mirror':
      return makeMirror(context);
    case 'bundle':
      return (await import('../languages/node/bundle.js')).bundle(step, context);
    case 'cargo':
      return (await import('../languages/rust/cargo-step.js')).runCargo(step, context);
    case 'container':
      return (await import('./container.js')).runInContainer(step, context);
    case 'gather':
      return (await import('../languages/copy-imports.js')).gather(step, context);
    case 'verify':
      return (await import('../languages/java/verify.js')).verify(step.hashes, context);
    case 'shell':
      return runProcess(context, ['/bin/sh', '-c', '--', step.command], { ...step, shell: step.command });
    case 'command':
      await runProcess(context, [...step.words, ...((context.options.offline && step.offlineWords) || [])], {
        ...step,
        stdout: step.stdout && beside(context.work, step.stdout),
      });
      if (step.report) readReport(step.report, step.cwd ?? context.work, context);
  }
}
