// Puts a question to a language's own tool, outside any build.
import { spawnSync } from 'node:child_process';
import { PolyrunError } from '../model/errors.js';

interface Asking {
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string;
}

export function askTool([program = '', ...words]: string[], asking: Asking): string {
  const { status, stdout, stderr, error } = spawnSync(program, words, {
    ...asking,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status === 0) return stdout;
  throw new PolyrunError(error ? `cannot run ${program}: ${error.message}` : `${program} failed`, {
    output: stderr ?? '',
  });
}
