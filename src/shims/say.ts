import { writeOut } from '../util/terminal.js';

/** Prints a command's whole answer, and gives its exit status. */
export function say(text: string, status = 0): number {
  writeOut(text);
  return status;
}
