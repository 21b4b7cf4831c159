import path from 'node:path';
import { type JobContext, runObserved, runProcess } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { readText } from '../../util/files.js';
import { type Site, scratchOf } from './sites.js';

/** What a command prints at a site. */
export async function ask(words: string[], { folder, env }: Site, context: JobContext): Promise<string> {
  const stdout = path.join(scratchOf(context), 'answer');
  await runProcess(context, words, { cwd: folder, env, stdout });
  return readText(stdout) ?? '';
}

/** The same for a tool that reports nothing of what it reads. */
export async function askObserved(
  words: string[],
  { folder, env }: Site,
  context: JobContext,
): Promise<{ answer: string; isObserved: boolean }> {
  const stdout = path.join(scratchOf(context), 'answer');
  const isObserved = await runObserved(context, words, { cwd: folder, env, stdout });
  return { answer: readText(stdout) ?? '', isObserved };
}

/** The error of a failed command. */
export async function failureOf(work: () => Promise<unknown>): Promise<PolyrunError | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof PolyrunError) return error;
    throw error;
  }
}

/** `go list -json` prints objects one after another, each closed in column 0. */
export async function askList<Item>(words: string[], site: Site, context: JobContext): Promise<Item[]> {
  const output = await ask(words, site, context);
  return JSON.parse(`[${output.replace(/^}\n(?={)/gm, '},')}]`);
}
