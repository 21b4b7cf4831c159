import { PolyrunError } from '../../shared/errors.js';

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
    const { file, position, hint } = error.details;
    const place = file && position ? `${file}:${position.line}:${position.column}: ` : file ? `${file}: ` : '';
    return [{ message: place + error.message, fix: hint ?? null }];
  }
}
