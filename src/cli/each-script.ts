import { PolyrunError } from '../model/errors.js';
import { reportError } from './report.js';

/** Goes on after a script that fails, so that a hook shows all that is wrong. Returns the highest status. */
export async function forEachScript(words: string[], action: (word: string) => Promise<number>): Promise<number> {
  let status = 0;
  for (const word of words) {
    const own = await action(word).catch((error) =>
      error instanceof PolyrunError ? reportError(error) : Promise.reject(error),
    );
    status = Math.max(status, own);
  }
  return status;
}
