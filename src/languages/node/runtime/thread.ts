// What the preloaded file and the hooks share in one thread of Node.
import type { CommonJsModule, Loader, ModuleClass, ResolveFilename } from './node-internals.js';
import type { Program } from './program.js';

export interface Thread {
  Module: ModuleClass;
  program: Program;
  /** Whether `module.registerHooks` can be used. */
  hasSyncHooks: boolean;
  /** There is no `module.register` either. */
  lacksImportHooks: boolean;
  /** What Node had before the hooks. */
  usual: { resolveFilename: ResolveFilename; load: Loader; runMain(main: string): void };
  /** The real path of the file that the thread started with. */
  main?: string;
  /** The same if it is a module, which is then loaded in place of the stand-in entry. */
  entry?: string;
  /** To be called before any code that may use `import` runs. */
  enableImports(): void;
}

/** Loads a package's file for TypeScript. One that computes what it imports may be given the path of a `.ts` file. */
export function loadWatchingImports(module: CommonJsModule, file: string, thread: Thread): void {
  const compile = module._compile;
  module._compile = function (code, ...rest) {
    Reflect.deleteProperty(this, '_compile');
    if (code.includes('import(') && /\bimport\(\s*[^\s'"]/.test(code)) thread.enableImports();
    return compile.call(this, code, ...rest);
  };
  thread.usual.load(module, file);
}

export function isRequire({ conditions = [] }: { conditions?: Iterable<string> }): boolean {
  return [...conditions].includes('require');
}
