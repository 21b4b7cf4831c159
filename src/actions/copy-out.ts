// Copies a script's native program out of the cache.

import fs from 'node:fs';
import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import type { Prepared } from '../build/prepare.js';
import { asFileError, PolyrunError, usageError } from '../model/errors.js';
import { attempt, isInside, realPathOf, statOf, writeAtomically } from '../util/files.js';

/** How ELF and Mach-O files start. */
const NATIVE = /^(7f454c46|c[ef]faedfe|cafebabe)/;

function isNative(bytes: Buffer | undefined): boolean {
  return NATIVE.test(bytes?.toString('hex', 0, 4) ?? '');
}

export function copyOut({ script, store }: BuildRequest, { launch }: Prepared, target: string): void {
  const isBuilt = isInside(launch.program, store) || isInside(launch.program, realPathOf(store) ?? store);
  const bytes = isBuilt && launch.words.length === 1 ? fs.readFileSync(launch.program) : undefined;
  if (!bytes || !isNative(bytes)) {
    throw new PolyrunError(`${script.invoked} does not build to a native program that runs on its own`, {
      hint: "'polyrun eject' makes an ordinary project of it",
    });
  }
  if (statOf(target) && !statOf(target)?.isFile())
    throw usageError(`${target} is not a regular file`, "give --out the program's own path");
  // `--out *.c`, with the name forgotten, must lose nothing.
  if (statOf(target)?.size && !isNative(attempt(() => fs.readFileSync(target))))
    throw usageError(
      `--out would overwrite ${target}, which is not a program`,
      'choose another name, or remove it first',
    );
  try {
    fs.mkdirSync(path.dirname(target), { recursive: true });
    writeAtomically(target, bytes, 0o777 & ~process.umask());
  } catch (error) {
    throw asFileError(error, 'write', target);
  }
}
