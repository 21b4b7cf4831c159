// What code that the hooks have written may call.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ModuleClass } from './node-internals.js';
import { HELPERS } from './program.js';

export interface Helpers {
  /** The real path of the file that this thread started with. */
  main?: string;
  require(file: string): unknown;
  /** Starts a CommonJS entry from the stand-in module. */
  runMain(): void;
  /** Completes a module's `import.meta`, and gives what CommonJS would have in scope. */
  scopeOf(meta: { url: string }): object;
}

export function installHelpers(Module: ModuleClass): Helpers {
  const helpers: Helpers = {
    require: (file) => Module.createRequire(file)(file),
    runMain: () => void Module._load(helpers.main as string, null, true),
    scopeOf(meta) {
      const filename = fileURLToPath(meta.url);
      const dirname = path.dirname(filename);
      const main = filename === helpers.main && !/[?#]/.test(meta.url);
      Object.assign(meta, { dirname, filename, main });
      const module = { id: main ? '.' : filename, filename, path: dirname, exports: {}, parent: main ? null : {} };
      const require = Object.assign(Module.createRequire(filename), main ? { main: module } : {});
      return { require, module, exports: module.exports, __dirname: dirname, __filename: filename };
    },
  };
  Object.defineProperty(globalThis, Symbol.for(HELPERS), { value: helpers, configurable: true });
  return helpers;
}
