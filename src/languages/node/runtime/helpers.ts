// What code that the hooks have written may call.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { HELPERS } from './program.js';
import type { Thread } from './thread.js';

interface Helpers {
  require(file: string): unknown;
  /** Starts a CommonJS entry from the stand-in module. */
  runMain(): void;
  /** Completes a module's `import.meta`, and gives what CommonJS would have in scope. */
  scopeOf(meta: { url: string }): object;
}

export function installHelpers(thread: Thread): void {
  const { Module } = thread;
  const helpers: Helpers = {
    require: (file) => Module.createRequire(file)(file),
    runMain: () => void Module._load(thread.main as string, null, true),
    scopeOf(meta) {
      const filename = fileURLToPath(meta.url);
      const dirname = path.dirname(filename);
      const main = filename === thread.main && !/[?#]/.test(meta.url);
      Object.assign(meta, { dirname, filename, main });
      const module = { id: main ? '.' : filename, filename, path: dirname, exports: {}, parent: main ? null : {} };
      const require = Object.assign(Module.createRequire(filename), main ? { main: module } : {});
      return { require, module, exports: module.exports, __dirname: dirname, __filename: filename };
    },
  };
  Object.defineProperty(globalThis, Symbol.for(HELPERS), { value: helpers, configurable: true });
}
