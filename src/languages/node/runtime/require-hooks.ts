// The hooks of `require`.
import path from 'node:path';
import { isInPackage } from './disk.js';
import type { CommonJsModule, ModuleClass, ResolveFilename } from './node-internals.js';
import { isNotFound, type Resolver } from './resolve.js';
import type { Sources } from './sources.js';
import { mayImport } from './syntax.js';
import type { Thread } from './thread.js';
import { loadWatchingImports } from './thread.js';

export class RequireHooks {
  constructor(
    private readonly thread: Thread,
    private readonly sources: Sources,
    private readonly resolver: Resolver,
  ) {}

  resolve(...[request, parent, isMain, options]: Parameters<ResolveFilename>): string {
    const { Module, usual } = this.thread;
    const from = parent?.filename as string;
    const { file = request, folder } = this.resolver.before(request, from) ?? {};
    try {
      return usual.resolveFilename.call(Module, file, folder ? standIn(Module, folder) : parent, isMain, options);
    } catch (error) {
      const meant = isNotFound(error) && this.resolver.after(request, from, error.message);
      if (!meant) throw error;
      return usual.resolveFilename.call(Module, meant, parent, isMain, options);
    }
  }

  load(module: CommonJsModule, file: string): void {
    const { thread, sources } = this;
    if (sources.isOwn(file)) this.loadOwn(module, file);
    else if (!thread.program.isTypeScript) thread.usual.load(module, file);
    else if (!process.features.require_module && isInPackage(file) && sources.declaredFormat(file) === 'module')
      module._compile(sources.loadAsCommonJs(file).code, file);
    else loadWatchingImports(module, file, thread);
  }

  private loadOwn(module: CommonJsModule, file: string): void {
    const { thread, sources } = this;
    const source = sources.load(file);
    const isModule = source.format === 'module';
    // Only `registerHooks` reaches what Node's own `require` of a module imports.
    if (isModule && thread.hasSyncHooks && !source.translation) {
      thread.enableImports();
      thread.usual.load(module, file);
      return;
    }
    const { code, translation } = isModule ? sources.loadAsCommonJs(file) : source;
    if (translation) process.setSourceMapsEnabled(true);
    if (mayImport(code)) thread.enableImports();
    module._compile(code, file);
  }
}

/** A module in that folder. The option `paths` would not do, since `imports` maps ignore it. */
function standIn(Module: ModuleClass, folder: string): CommonJsModule {
  const filename = path.join(folder, 'script');
  return Object.assign(new Module(filename), { filename, paths: Module._nodeModulePaths(folder) });
}
