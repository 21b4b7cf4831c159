// gorun's command line, as far as it runs a script.
import type { Invocation } from '../actions/invocation.js';
import { runScript } from '../actions/run.js';
import { usageError } from '../model/errors.js';

export function runGorun(invocation: Invocation): Promise<number> {
  const [first] = invocation.words;
  const usage = 'usage: gorun SCRIPT [ARGS]';
  if (first === undefined || /^(--?(h|help)|help)$/.test(first))
    throw usageError('this is polyrun under another name', usage);
  if (/^-./.test(first))
    throw usageError(
      `'gorun ${first}' is not offered: this is polyrun, which under that name only runs scripts`,
      usage,
    );
  return runScript(invocation, { index: 0 }, { runner: 'gorun' });
}
