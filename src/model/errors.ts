// The failures that are the user's to fix. Anything else that is thrown is a bug in polyrun.
import { errorCode, systemReason } from '../util/errno.js';
import type { Position } from '../util/text.js';

export const Exit = { checkFailed: 1, usage: 2, failed: 125, cannotExecute: 126, notFound: 127 } as const;

/** The way from the top of a manifest to one of its values. */
export type KeyPath = (string | number)[];

export interface Details {
  exit?: number;
  /** What to do next. */
  hint?: string;
  /** A tool's own words, shown above the message. */
  output?: string;
  /** The paths that a failed build is known to have read or looked for. */
  inputs?: string[];
  /** The exit status of the tool that failed. */
  status?: number | null;
  /** Locking again would mend it. */
  isLockOutdated?: boolean;
  position?: Position;
  /** Stands in for a position where only the manifest's reader can work one out. */
  key?: KeyPath;
  /** Point at the key's name and not at its value. */
  onName?: boolean;
  /** The script that `position` is in, and that line's text. */
  file?: string;
  excerpt?: string;
}

export class PolyrunError extends Error {
  constructor(
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }
}

/** Only the command line can tell what else the word may have meant. */
export class MissingScript extends PolyrunError {
  constructor(
    readonly word: string,
    hint?: string,
  ) {
    super(`no such script: ${word}`, { exit: Exit.notFound, hint });
  }
}

export function usageError(message: string, hint?: string): PolyrunError {
  return new PolyrunError(message, { exit: Exit.usage, hint });
}

export function errorAt(position: Position, message: string, hint?: string): PolyrunError {
  return new PolyrunError(message, { position, hint });
}

export function errorAtKey(key: KeyPath, message: string, hint?: string): PolyrunError {
  return new PolyrunError(message, { key, hint });
}

export function missingTool(name: string, install: string | undefined): PolyrunError {
  const where = name.includes('/') ? '' : ' on PATH';
  return new PolyrunError(`${name} was not found${where}`, { exit: Exit.notFound, hint: `install ${install ?? name}` });
}

/** A failed system call on a user's file, worded as "cannot write FILE: why". Any other error stays as it is. */
export function asFileError(error: unknown, verb: string, file: string): unknown {
  return errorCode(error) ? new PolyrunError(`cannot ${verb} ${file}: ${systemReason(error)}`) : error;
}
