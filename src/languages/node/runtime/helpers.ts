// What code that the hooks have written may call.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Thread } from './thread.js';

export interface Helpers {
  require(file: string): unknown;
  /** What `import()` in CommonJS gives for a file that was translated to it. With `isAfresh` the file is run again. */
  importOwn(file: string, isAfresh: boolean): unknown;
  /** Starts a CommonJS entry from the stand-in module. */
  runMain(): void;
  /** Completes a module's `import.meta`, and gives what CommonJS would have in scope. */
  scopeOf(meta: { url: string }): object;
}

export function createHelpers(thread: Thread): Helpers {
  const { Module } = thread;
  return {
    require: (file) => Module.createRequire(file)(file),
    importOwn(file, isAfresh) {
      const require = Module.createRequire(file);
      const usual = require.cache[file];
      if (!isAfresh) return require(file);
      delete require.cache[file];
      try {
        return require(file);
      } finally {
        if (usual) require.cache[file] = usual;
        else delete require.cache[file];
      }
    },
    runMain: () => void Module._load(thread.main as string, null, true),
    scopeOf(meta) {
      const filename = fileURLToPath(meta.url);
      const dirname = path.dirname(filename);
      const main = filename === thread.main && !/[?#]/.test(meta.url);
      Object.assign(meta, { dirname, filename, main });
      const module = { id: main ? '.' : filename, filename, path: dirname, exports: {}, parent: main ? null : {} };
      const require = Object.assign(Module.createRequire(filename), main ? { main: module } : {});
      const scope = { require, module, exports: module.exports, __dirname: dirname, __filename: filename };
      // A program may have made globals of these itself.
      return Object.fromEntries(
        Object.entries(scope).map(([name, value]) => [name, Reflect.get(globalThis, name) ?? value]),
      );
    },
  };
}
