// All of the hooks, which the preloaded file loads when a program first needs more than the build knew.
import { Disk } from './disk.js';
import type { Helpers } from './helpers.js';
import { createHelpers } from './helpers.js';
import { hintAtBlockedScripts, hintAtMissingPackage } from './hint.js';
import type { SyncHooks } from './import-hooks.js';
import { ImportHooks } from './import-hooks.js';
import type { ModuleFormat } from './program.js';
import { RequireHooks } from './require-hooks.js';
import { Resolver } from './resolve.js';
import { canRestart, hideLoaderWarning, restartWithLoader } from './restart.js';
import { Sources } from './sources.js';
import type { Thread } from './thread.js';

export interface Hooks {
  helpers: Helpers;
  require: RequireHooks;
  sync: SyncHooks;
  /** For the thread that `module.register` starts. */
  async: ImportHooks['async'];
  /** Undefined for a file that is left to Node. */
  kindOf(file: string): { format: ModuleFormat; isTranslated: boolean } | undefined;
  /** Whether the program had to be started again, as a child. */
  restarts(startsWithImport: boolean, loader: string): boolean;
  hint(error: Error): void;
}

export function createHooks(thread: Thread): Hooks {
  const { program, Module } = thread;
  const sources = new Sources(program, new Disk(), () => require(program.translator));
  const resolver = new Resolver(sources, Module.isBuiltin);
  const imports = new ImportHooks(thread, sources, resolver);
  if (thread.lacksImportHooks) hideLoaderWarning();
  return {
    helpers: createHelpers(thread),
    require: new RequireHooks(thread, sources, resolver),
    sync: imports.sync,
    async: imports.async,
    kindOf(file) {
      if (!sources.isOwn(file)) return undefined;
      const { format, translation } = sources.load(file);
      return { format, isTranslated: translation !== undefined };
    },
    restarts(startsWithImport, loader) {
      const isNeeded = (startsWithImport || program.usesImport) && canRestart(loader);
      if (isNeeded) restartWithLoader(loader);
      return isNeeded;
    },
    hint(error) {
      hintAtMissingPackage(error, program);
      hintAtBlockedScripts(error, program);
    },
  };
}
