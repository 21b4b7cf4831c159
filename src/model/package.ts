// Facts about this copy of polyrun.
import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../util/files.js';

declare const BUNDLED: { version: string; buildId: string };

export const VERSION: string = BUNDLED.version;
/** A hash of the shipped code: a launcher or launch record from other code is never used. */
export const BUILD_ID: string = BUNDLED.buildId;
export const PACKAGE_ROOT: string = path.dirname(__dirname);
export const COMMAND_PATH: string = path.join(PACKAGE_ROOT, 'dist/polyrun');
/** The option that has a polyrun print its `COMMAND_PATH`. */
export const WHICH_COPY = '--command-path';

export function isInstalledCopy(): boolean {
  return path.basename(path.dirname(PACKAGE_ROOT)) === 'node_modules';
}

/** Whether the command is still the `sh` script, and not the compiled launcher. */
export function isShellCommand(): boolean {
  return attempt(() => fs.readFileSync(COMMAND_PATH).toString('latin1', 0, 2)) === '#!';
}
