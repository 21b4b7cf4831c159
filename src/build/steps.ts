import { type CommandStep, Place, type Step } from '../model/plan.js';
import { beside } from '../util/files.js';
import type { JobContext } from './context.js';
import { makeMirror } from './mirror.js';
import { fillAll } from './places.js';
import type { ProcessOptions } from './process.js';
import { runProcess } from './process.js';
import { readDepfile } from './reports.js';

function applies({ onlyWith, onlyWithout }: CommandStep, { places }: JobContext): boolean {
  return (!onlyWith || Place.tool(onlyWith) in places) && !(onlyWithout && Place.tool(onlyWithout) in places);
}

async function run(
  context: JobContext,
  words: string[],
  options: ProcessOptions & { observed?: boolean },
): Promise<void> {
  if (options.observed) await (await import('./observe/run.js')).runObserved(context, words, options);
  else await runProcess(context, words, options);
}

export async function runStep(planned: Step, context: JobContext): Promise<void> {
  if (planned.kind === 'command' && !applies(planned, context)) return;
  const step = fillAll(planned, context.places);
  switch (step.kind) {
    case 'mirror':
      return makeMirror(context, step);
    case 'language':
      return context.languages.runStep(step, context);
    case 'container':
      return (await import('./container.js')).runInContainer(step, context);
    case 'shell':
      return run(context, ['/bin/sh', '-c', '--', step.command], { ...step, shell: step.command });
    case 'command':
      await run(context, [...step.words, ...((context.settings.offline && step.offlineWords) || [])], {
        ...step,
        stdout: step.stdout && beside(context.work, step.stdout),
      });
      if (step.depfile) readDepfile(beside(context.work, step.depfile), step.cwd ?? context.work, context);
  }
}
