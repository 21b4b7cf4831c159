// All of the hooks, which the preloaded file loads when a program first needs more than the build knew.
import { Disk } from './disk.js';
import { installHelpers } from './helpers.js';
import { hintAtMissingPackage } from './hint.js';
import type { SyncHooks } from './import-hooks.js';
import { ImportHooks } from './import-hooks.js';
import type { ModuleFormat } from './program.js';
import { RequireHooks } from './require-hooks.js';
import { Resolver } from './resolve.js';
import { canRestart, hideLoaderWarning, restartWithLoader } from './restart.js';
import { Sources } from './sources.js';
import type { Thread } from './thread.js';

export interface Hooks {
  require: RequireHooks;
  sync: SyncHooks;
  /** For the thread that `module.register` starts. */
  async: ImportHooks['async'];
  /** Undefined for a file that is left to Node. */
  kindOf(file: string): { format: ModuleFormat; isTranslated: boolean } | undefined;
  /** Whether the program had to be started again, as a child. */
  restarts(format: ModuleFormat, loader: string): boolean;
  hint(error: Error): void;
}

export function createHooks(thread: Thread): Hooks {
  const { program, Module } = thread;
  const sources = new Sources(program, new Disk(), () => require(program.translator));
  const resolver = new Resolver(sources, Module.isBuiltin);
  const imports = new ImportHooks(thread, sources, resolver);
  installHelpers(thread);
  if (thread.lacksImportHooks) hideLoaderWarning();
  return {
    require: new RequireHooks(thread, sources, resolver),
    sync: imports.sync,
    async: imports.async,
    kindOf(file) {
      if (!sources.isOwn(file)) return undefined;
      const { format, translation } = sources.load(file);
      return { format, isTranslated: translation !== undefined };
    },
    restarts(format, loader) {
      const isNeeded = (format === 'module' || program.usesImport) && canRestart(loader);
      if (isNeeded) restartWithLoader(loader);
      return isNeeded;
    },
    hint: (error) => hintAtMissingPackage(error, program),
  };
}
