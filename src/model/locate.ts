// Gives an error its place in a script.
import { PolyrunError } from './errors.js';
import type { Manifest } from './manifest.js';
import type { Script } from './script.js';
import { shownName } from './script.js';

/** Adds the script's name and line to an error that has a position, or a key of this manifest. */
export async function locateError(error: unknown, script: Script, manifest?: Manifest): Promise<unknown> {
  if (!(error instanceof PolyrunError) || error.details.file !== undefined) return error;
  const { details } = error;
  if (details.key) details.position ??= await manifest?.locate(details.key, details.onName);
  if (details.key || details.position) details.file = shownName(script);
  if (details.position) {
    const { line, column } = details.position;
    details.excerpt = script.text.split('\n', line)[line - 1];
    details.position = { line: line + (script.linesBefore ?? 0), column };
  }
  return error;
}

/** The message, after its file, line and column where it has them. */
export function placedMessage({ message, details: { file, position } }: PolyrunError): string {
  if (file === undefined) return message;
  return position ? `${file}:${position.line}:${position.column}: ${message}` : `${file}: ${message}`;
}
