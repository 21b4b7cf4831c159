// Whether an environment has the Python that its installer would select now.
import path from 'node:path';
import { type JobContext, type MadeStage, readChecked, writeChecked } from '../../build/step-api.js';
import { namesIn, realPathOf, searchPath } from '../../util/files.js';
import { ask } from '../../util/probe.js';
import { stampAt } from '../../util/stamp.js';

const RECORD = 'selection';
const PROGRAM = /^(uv|(python|pypy|graalpy)[\d.]*[dmt]?)$/;
const VARIABLE = /^UV_.*PYTHON|^(PYENV|ASDF|MISE)_.*VERSION$/;

export interface PythonSelection {
  /** The arguments with which uv names the interpreter that it would take. */
  find: string[];
}

/** While these are the same, so is the installer's choice, and it need not be asked. */
function candidates(env: NodeJS.ProcessEnv): string {
  const programs = searchPath().flatMap((folder) => {
    const names = namesIn(folder).filter((name) => PROGRAM.test(name));
    return names.sort().map((name) => [path.resolve(folder, name), stampAt(path.resolve(folder, name))]);
  });
  const variables = Object.entries(env).filter(([name]) => VARIABLE.test(name));
  return JSON.stringify([programs, variables.sort()]);
}

export function recordSelection({ find }: PythonSelection, { work, env }: JobContext): void {
  writeChecked(path.join(work, RECORD), { find, candidates: candidates(env) });
}

export async function hasSelectedPython({ work, tools, env }: MadeStage): Promise<boolean> {
  const then = readChecked<PythonSelection & { candidates: string }>(path.join(work, RECORD));
  if (!then) return false;
  if (then.candidates === candidates(env)) return true;
  const question = tools.uv
    ? [tools.uv, `--directory=${work}`, ...then.find]
    : [tools.python3 as string, '-I', path.join(work, 'install.py'), 'select'];
  const answer = await ask(question, { ...env, VIRTUAL_ENV: undefined });
  // Where no Python fits any more, the one that the environment has still does.
  return !answer.ok || realPathOf(answer.text) === realPathOf(path.join(work, 'venv/bin/python'));
}
