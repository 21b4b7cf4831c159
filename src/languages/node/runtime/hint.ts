import fs from 'node:fs';
import type { Program } from './program.js';
import { isNotFound } from './resolve.js';

/** The build catches a static import of a package that is missing. This is for one that only a run finds. */
export function hintAtMissingPackages({ addCommand }: Program): void {
  process.on('uncaughtExceptionMonitor', (error) => {
    if (!isNotFound(error) || process.listenerCount('uncaughtException') > 0) return;
    const name = /^Cannot find (?:module|package) '((?:@\w[\w.-]*\/)?\w[\w.-]*)['/]/.exec(error.message)?.[1];
    if (name) fs.writeSync(2, `hint: if ${name} is a package, ${addCommand} ${name}\n`);
  });
}
