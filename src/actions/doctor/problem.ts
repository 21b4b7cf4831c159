import { PolyrunError } from '../../model/errors.js';
import { placedMessage } from '../../model/locate.js';

export interface Problem {
  message: string;
  /** What to do about it. */
  fix: string | null;
}

/** The mistake that `check` throws, if it throws one. */
export async function problemsOf(check: () => unknown): Promise<Problem[]> {
  try {
    await check();
    return [];
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    return [{ message: placedMessage(error), fix: error.details.hint ?? null }];
  }
}
