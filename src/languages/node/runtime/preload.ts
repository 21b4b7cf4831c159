// What `node --require` loads before the script. Workers and forked children inherit that flag, and no other program does.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Disk } from './disk.js';
import { installHelpers } from './helpers.js';
import { hintAtMissingPackages } from './hint.js';
import { ImportHooks } from './import-hooks.js';
import type { ModuleClass } from './node-internals.js';
import type { Program } from './program.js';
import { ENTRY_FILE, LOADER_FILE } from './program.js';
import { hookRequire } from './require-hooks.js';
import { Resolver } from './resolve.js';
import { canRestart, hasLoaderFlag, hideLoaderWarning, restartWithLoader } from './restart.js';
import { Sources } from './sources.js';

/** The build writes this above the bundled code. */
declare const PROGRAM: Program;

/** Before these, `module.registerHooks` changes how CommonJS is loaded. Later lines of Node have it mended throughout. */
const SOUND_SINCE: Record<number, [minor: number, patch: number]> = {
  22: [22, 3],
  23: [Infinity, 0],
  24: [11, 1],
  25: [1, 0],
};

// Not from node:module, which would load more of Node.
const Module = module.constructor as unknown as ModuleClass;
const sources = new Sources(PROGRAM, new Disk(), () => require(PROGRAM.translator));
const resolver = new Resolver(sources, (specifier) =>
  (Module.isBuiltin ?? require('node:module').isBuiltin)(specifier),
);
const hooks = new ImportHooks(sources, resolver);
const helpers = installHelpers(Module);
const hasSyncHooks = areSyncHooksSound();
const usualRunMain = Module.runMain;
let areImportsHooked = false;

function areSyncHooksSound(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);
  const [firstMinor, firstPatch] = SOUND_SINCE[major] ?? [0, 0];
  return Module.registerHooks !== undefined && (minor > firstMinor || (minor === firstMinor && patch >= firstPatch));
}

function loaderUrl(): string {
  return pathToFileURL(path.join(PROGRAM.home, LOADER_FILE)).href;
}

/** `module.register` starts a thread, which doubles a start. So it waits until something may import. */
function enableImports(): void {
  if (areImportsHooked) return;
  areImportsHooked = true;
  if (hasSyncHooks) Module.registerHooks?.(hooks.sync);
  else require('node:module').register?.(loaderUrl(), { data: hooks.entry });
}

/** Node runs `--import` and its like only where its module loader starts the program. */
function hasImportFlags(): boolean {
  return /(^| )--(import|(experimental-)?loader)\b/.test(`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`);
}

function lacksImportHooks(): boolean {
  return process.versions.node.startsWith('20.5.');
}

/** Node picks a loader by the entry's name, which says too little of TypeScript or of a script without an extension. */
function runOwnMain(file: string, main: string): void {
  helpers.main = file;
  const { format, translation } = sources.peek(file);
  const isModule = format === 'module';
  if (translation || PROGRAM.isTypeScript) process.setSourceMapsEnabled(true);
  const hasFlag = lacksImportHooks() && hasLoaderFlag(loaderUrl());
  if (lacksImportHooks() && !hasFlag && (isModule || PROGRAM.usesImport) && canRestart()) {
    restartWithLoader(loaderUrl());
  } else if (isModule) {
    hooks.entry = file;
    enableImports();
    usualRunMain(hasFlag ? main : path.join(PROGRAM.home, ENTRY_FILE));
  } else if (hasImportFlags()) {
    usualRunMain(path.join(PROGRAM.home, ENTRY_FILE));
  } else if (translation) {
    // tsx starts a file from a promise, as Node does a module, which puts its promises ahead of `process.nextTick`.
    queueMicrotask(helpers.runMain);
  } else helpers.runMain();
}

hookRequire({ Module, sources, resolver, canRequireModules: hasSyncHooks, enableImports });
if (lacksImportHooks()) hideLoaderWarning();
hintAtMissingPackages(PROGRAM);
Module.runMain = (main = process.argv[1] as string) => {
  const file = Module._findPath(path.resolve(main), null, true);
  if (file && sources.isOwn(file)) runOwnMain(file, main);
  else usualRunMain(main);
};

// For the thread that `module.register` starts.
export const { resolve, load } = hooks.async;

export function initialize(entry: string | undefined): void {
  hooks.entry = entry;
}
