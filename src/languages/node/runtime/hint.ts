import fs from 'node:fs';
import type { Program } from './program.js';
import { isNotFound } from './resolve.js';

/** The build catches an import statement that names a missing package. This is for one that ends a run. */
export function hintAtMissingPackage(error: unknown, { addCommand }: Program): void {
  if (!isNotFound(error) || process.listenerCount('uncaughtException') > 0) return;
  const name = /^Cannot find (?:module|package) '((?:@\w[\w.-]*\/)?\w[\w.-]*)['/]/.exec(error.message)?.[1];
  if (name) fs.writeSync(2, `hint: if ${name} is a package, ${addCommand} ${name}\n`);
}

/** The build's warning is long past when a run ends inside a package, or for want of a module. */
export function hintAtBlockedScripts(error: unknown, { blockedWarning }: Program): void {
  if (!blockedWarning || process.listenerCount('uncaughtException') > 0) return;
  const isInPackage = error instanceof Error && error.stack?.includes('/node_modules/');
  if (isInPackage || isNotFound(error)) fs.writeSync(2, blockedWarning);
}
