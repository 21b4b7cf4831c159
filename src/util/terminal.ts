// Writes straight to the caller's descriptors: Node's streams would switch a shared pipe to non-blocking mode.
import fs from 'node:fs';
import tty from 'node:tty';
import { errorCode } from './errno.js';
import { encode } from './text.js';

const RETRY_MS = 5;

/** A reader that has gone away, as `head` does, is no error. */
export function writeAll(fd: number, content: string | Buffer): void {
  let rest = typeof content === 'string' ? encode(content) : content;
  while (rest.length > 0) {
    try {
      rest = rest.subarray(fs.writeSync(fd, rest));
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      else if (errorCode(error) === 'EPIPE' || fd === 2) return;
      else throw error;
    }
  }
}

export function writeOut(content: string | Buffer): void {
  writeAll(1, content);
}

export function writeError(content: string): void {
  writeAll(2, content);
}

export function usesColour(fd: number): boolean {
  return tty.isatty(fd) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}
