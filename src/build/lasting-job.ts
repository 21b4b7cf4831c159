// A job that is built again and again in one folder: what has to be remembered from one build to the next.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile, readChecked, writeChecked } from '../cache/entry.js';
import type { Step } from '../model/plan.js';
import { attempt, removeTree } from '../util/files.js';
import type { JobContext } from './context.js';

interface History {
  /** The files that the last build wrote. */
  files: string[];
  /** The job's `lasting.setup` when its `once` step last succeeded. */
  setup?: string;
  /** The user's files that builds in this folder have read. */
  inputs?: string[];
}

function historyOf({ entry }: JobContext): History {
  return readChecked<History>(entryFile.history(entry)) ?? { files: [] };
}

/** Removes the files that the manifest no longer has, and says whether there were any. */
export function removeDroppedFiles(context: JobContext): boolean {
  const history = historyOf(context);
  const files = new Set(context.job.files.map((file) => file.path));
  const dropped = history.files.filter((file) => !files.has(file));
  for (const file of dropped) attempt(() => removeTree(path.join(context.work, file)));
  writeChecked(entryFile.history(context.entry), { ...history, files: [...files] });
  return dropped.length > 0;
}

export async function unlessDone(step: Step, context: JobContext, action: () => Promise<void>): Promise<void> {
  if (!(step.kind === 'shell' && step.once)) return action();
  const { job, settings, entry } = context;
  const history = historyOf(context);
  if (history.setup === job.lasting?.setup && settings.rebuild !== 'all') return;
  writeChecked(entryFile.history(entry), { ...history, setup: undefined });
  await action();
  writeChecked(entryFile.history(entry), { ...history, setup: job.lasting?.setup });
}

/** A tool such as make only stats a source that it has compiled before. What it made of that source is still in use. */
export function keepEarlierInputs(context: JobContext): void {
  const { reported, entry } = context;
  const history = historyOf(context);
  for (const file of history.inputs ?? []) if (reported.lookups.get(file) === 'file') reported.files.add(file);
  const inputs = [...new Set([...(history.inputs ?? []), ...reported.files])].filter((file) => fs.existsSync(file));
  attempt(() => writeChecked(entryFile.history(entry), { ...history, inputs }));
}
