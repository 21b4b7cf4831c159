import path from 'node:path';
import { type JobContext, runProcess } from '../../build/step-api.js';
import { readText } from '../../util/files.js';
import { type Site, scratchOf } from './sites.js';

/** What a command prints at a site. */
export async function ask(words: string[], { folder, env }: Site, context: JobContext): Promise<string> {
  const stdout = path.join(scratchOf(context), 'answer');
  await runProcess(context, words, { cwd: folder, env, stdout });
  return readText(stdout) ?? '';
}

/** `go list -json` prints objects one after another, each closed in column 0. */
export async function askList<Item>(words: string[], site: Site, context: JobContext): Promise<Item[]> {
  const output = await ask(words, site, context);
  return JSON.parse(`[${output.replace(/^}\n(?={)/gm, '},')}]`);
}
