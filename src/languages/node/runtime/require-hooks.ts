// The hooks of `require`.
import path from 'node:path';
import { isInPackage } from './disk.js';
import type { CommonJsModule, ModuleClass } from './node-internals.js';
import { isNotFound, type Resolver } from './resolve.js';
import type { Sources } from './sources.js';

/** With another extension the script reaches the handler of `.js`. */
const TYPED_EXTENSIONS: string[] = ['.ts', '.tsx', '.jsx', '.cts', '.mts'];

export interface RequireContext {
  Module: ModuleClass;
  sources: Sources;
  resolver: Resolver;
  /** Whether Node's own `require` of a module goes through the hooks of `import`. */
  canRequireModules: boolean;
  /** To be called before any code that may use `import` runs. */
  enableImports(): void;
}

export function hookRequire(context: RequireContext): void {
  hookResolution(context);
  hookLoading(context);
}

function hookResolution({ Module, resolver }: RequireContext): void {
  const usual = Module._resolveFilename;
  Module._resolveFilename = function (request, parent, isMain, options) {
    if (!parent?.filename || options?.paths) return usual.call(this, request, parent, isMain, options);
    const { file = request, folder } = resolver.before(request, parent.filename) ?? {};
    try {
      return usual.call(this, file, folder ? standIn(Module, folder) : parent, isMain, options);
    } catch (error) {
      const meant = isNotFound(error) && resolver.after(request, parent.filename, error.message);
      if (!meant) throw error;
      return usual.call(this, meant, parent, isMain, options);
    }
  };
}

/** A module in that folder. The option `paths` would not do, since `imports` maps ignore it. */
function standIn(Module: ModuleClass, folder: string): CommonJsModule {
  const filename = path.join(folder, 'script');
  return Object.assign(new Module(filename), { filename, paths: Module._nodeModulePaths(folder) });
}

function hookLoading({ Module, sources, canRequireModules, enableImports }: RequireContext): void {
  const { isTypeScript } = sources.program;
  const usual = Module._extensions['.js'] as ModuleClass['_extensions'][string];

  const loadOwn = (module: CommonJsModule, file: string): void => {
    let source = sources.load(file);
    if (source.format === 'module') {
      enableImports();
      if (canRequireModules && !source.translation) return usual(module, file);
      source = sources.loadAsCommonJs(file);
    }
    if (source.translation) process.setSourceMapsEnabled(true);
    if (/\bimport\s*[(/]/.test(source.code)) enableImports();
    module._compile(source.code, file);
  };

  const load = (module: CommonJsModule, file: string): void => {
    if (sources.isOwn(file)) return loadOwn(module, file);
    if (!isTypeScript) return usual(module, file);
    const isModule = isInPackage(file) && !process.features.require_module && sources.declaredFormat(file) === 'module';
    if (isModule) return void module._compile(sources.loadAsCommonJs(file).code, file);
    const compile = module._compile;
    module._compile = function (code, ...rest) {
      Reflect.deleteProperty(this, '_compile');
      // A package that computes what it imports may be given the path of a TypeScript file.
      if (/\bimport\(\s*[^\s'"]/.test(code)) enableImports();
      return compile.call(this, code, ...rest);
    };
    usual(module, file);
  };

  Module._extensions['.js'] = load;
  // Not enumerable, so that Node does not try them for a name without one: the resolver does that.
  for (const extension of TYPED_EXTENSIONS)
    Object.defineProperty(Module._extensions, extension, { value: load, writable: true, configurable: true });
}
