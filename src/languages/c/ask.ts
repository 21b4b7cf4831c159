// Puts a question to a tool of the build, in the build's folder and environment.
import { execa } from 'execa';
import type { JobContext } from '../../build/step-api.js';
import { quoteAll } from '../../util/shell.js';

export interface Answer {
  stdout: string;
  stderr: string;
  failed: boolean;
}

/** The answer is read by polyrun, so it is in English. */
export async function ask(words: string[], { work, env, progress }: JobContext): Promise<Answer> {
  const [program = '', ...args] = words;
  progress.note(`$ ${quoteAll(words)}`);
  const { stdout, stderr, failed } = await execa(program, args, {
    cwd: work,
    env: { ...env, PWD: work, LC_ALL: 'C' },
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
  });
  return { stdout, stderr, failed };
}
