// The hooks of `require`.
import path from 'node:path';
import { isInPackage } from './disk.js';
import type { CommonJsModule, Loader, ModuleClass } from './node-internals.js';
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

function hookLoading(context: RequireContext): void {
  const { Module, sources } = context;
  const usual = Module._extensions['.js'] as Loader;
  const load: Loader = (module, file) => {
    if (sources.isOwn(file)) loadOwn(module, file, usual, context);
    else if (sources.program.isTypeScript) loadForTypeScript(module, file, usual, context);
    else usual(module, file);
  };
  Module._extensions['.js'] = load;
  // Not enumerable, so that Node does not try them for a name without one: the resolver does that.
  for (const extension of TYPED_EXTENSIONS)
    Object.defineProperty(Module._extensions, extension, { value: load, writable: true, configurable: true });
}

function loadOwn(module: CommonJsModule, file: string, usual: Loader, context: RequireContext): void {
  const { sources, canRequireModules, enableImports } = context;
  const source = sources.load(file);
  const isModule = source.format === 'module';
  if (isModule && canRequireModules && !source.translation) {
    enableImports();
    usual(module, file);
    return;
  }
  const { code, translation } = isModule ? sources.loadAsCommonJs(file) : source;
  if (translation) process.setSourceMapsEnabled(true);
  if (/\bimport\s*[(/]/.test(code)) enableImports();
  module._compile(code, file);
}

/** A package's JavaScript, which TypeScript that runs as CommonJS has to be able to require in either format. */
function loadForTypeScript(
  module: CommonJsModule,
  file: string,
  usual: Loader,
  { sources, enableImports }: RequireContext,
): void {
  if (!process.features.require_module && isInPackage(file) && sources.declaredFormat(file) === 'module') {
    module._compile(sources.loadAsCommonJs(file).code, file);
    return;
  }
  const compile = module._compile;
  module._compile = function (code, ...rest) {
    Reflect.deleteProperty(this, '_compile');
    // A package that computes what it imports may be given the path of a TypeScript file.
    if (/\bimport\(\s*[^\s'"]/.test(code)) enableImports();
    return compile.call(this, code, ...rest);
  };
  usual(module, file);
}
