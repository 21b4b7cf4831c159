// What `node --require` loads before the script. Workers and forked children inherit that flag, and no other program does.
// Loading the hooks costs a tenth of Node's start, so this file answers what the build already knows, and loads them for the rest.
import fs from 'node:fs';
import type { Hooks } from './hooks.js';
import type { SyncHooks } from './import-hooks.js';
import type { CommonJsModule, Loader, ModuleClass, ResolveFilename } from './node-internals.js';
import type { Program, Start } from './program.js';
import { ENTRY_FILE, HELPERS, HOOKS_FILE, LOADER_FILE, PRELOAD_FILE } from './program.js';
import type { Thread } from './thread.js';
import { isRequire, loadWatchingImports } from './thread.js';

/** The build writes these above the bundled code. */
declare const PROGRAM: Program;
declare const START: Start;

/** Before these, `module.registerHooks` changes how CommonJS is loaded. Later lines of Node have it mended throughout. */
const SOUND_SINCE: Record<string, number> = { 22: 22.003, 23: Infinity, 24: 11.001, 25: 1 };
/** With another extension the script reaches the handler of `.js`. */
const TYPED_EXTENSIONS: string[] = ['.ts', '.tsx', '.jsx', '.cts', '.mts'];

// Not from node:module, which would load more of Node.
const Module = module.constructor as unknown as ModuleClass;
const [major = '', minor = '', patch = ''] = process.versions.node.split('.');
const loaderFile = `${PROGRAM.home}/${LOADER_FILE}`;
const thread: Thread = {
  Module,
  program: PROGRAM,
  hasSyncHooks: Module.registerHooks !== undefined && Number(minor) + Number(patch) / 1000 >= (SOUND_SINCE[major] ?? 0),
  lacksImportHooks: major === '20' && minor === '5',
  usual: {
    resolveFilename: Module._resolveFilename,
    load: Module._extensions['.js'] as Loader,
    runMain: Module.runMain,
  },
  enableImports,
};
let loaded: Hooks | undefined;
let areImportsHooked = false;
/** The build's reading of the script, from when it is seen to be current until it is used. */
let known: Start['source'];

/** Not by `require`, which would come back to this file's own hooks. */
export function hooks(): Hooks {
  if (loaded) return loaded;
  const filename = `${PROGRAM.home}/${HOOKS_FILE}`;
  const own = { exports: {} as { createHooks(thread: Thread): Hooks } };
  require('node:vm').compileFunction(fs.readFileSync(filename, 'utf8'), ['module', 'require'], { filename })(
    own,
    require,
  );
  loaded = own.exports.createHooks(thread);
  return loaded;
}

function urlOf(file: string): string {
  return require('node:url').pathToFileURL(file).href;
}

/** `module.register` starts a thread, which doubles a start. So it waits until something may import. */
function enableImports(): void {
  if (areImportsHooked) return;
  areImportsHooked = true;
  if (thread.hasSyncHooks) Module.registerHooks?.({ resolve: resolveImport, load: loadImport });
  else require('node:module').register?.(urlOf(loaderFile), { data: thread.entry });
}

function isSurelyBuiltin(specifier: string, isFromScript: boolean): boolean {
  return specifier.startsWith('node:') || (isFromScript && !START.hasAliases && Module.isBuiltin(specifier));
}

function isOfPackage(file: string): boolean {
  return file.includes('/node_modules/') && /\.[cm]?js$/.test(file) && file !== PROGRAM.script;
}

function resolveFilename(this: unknown, ...call: Parameters<ResolveFilename>): string {
  const [request, parent, isMain, options] = call;
  const from = options?.paths ? undefined : parent?.filename;
  if (!from || isSurelyBuiltin(request, from === PROGRAM.script)) return thread.usual.resolveFilename.apply(this, call);
  const isDirect = from === PROGRAM.script && START.deps.includes(request);
  if (isDirect || isOfPackage(from)) {
    try {
      return thread.usual.resolveFilename.call(
        this,
        request,
        parent,
        isMain,
        isDirect ? { paths: [PROGRAM.packages as string] } : options,
      );
    } catch {
      // The hooks may find it, and otherwise fail in the same way.
    }
  }
  return hooks().require.resolve(...call);
}

function load(module: CommonJsModule, file: string): void {
  const source = known;
  if (source?.format === 'commonjs' && file === PROGRAM.script) {
    known = undefined;
    if (source.mayImport) enableImports();
    module._compile(source.code ?? source.text, file);
  } else if (file === PROGRAM.translator || (isOfPackage(file) && !PROGRAM.isTypeScript))
    thread.usual.load(module, file);
  else if (isOfPackage(file) && process.features.require_module) loadWatchingImports(module, file, thread);
  else hooks().require.load(module, file);
}

const resolveImport: SyncHooks['resolve'] = (specifier, context, next) => {
  const { parentURL } = context;
  if (!parentURL && thread.entry && specifier.endsWith(`/${ENTRY_FILE}`)) return next(urlOf(thread.entry), context);
  // Node also calls these for `require`, which has hooks of its own.
  if (isRequire(context) || isSurelyBuiltin(specifier, parentURL === START.url)) return next(specifier, context);
  return hooks().sync.resolve(specifier, context, next);
};

const loadImport: SyncHooks['load'] = (url, context, next) => {
  const source = known;
  if (isRequire(context) || url.startsWith('node:')) return next(url, context);
  if (source?.format !== 'module' || url !== START.url) return hooks().sync.load(url, context, next);
  known = undefined;
  return { format: 'module', source: source.code ?? source.text, shortCircuit: true };
};

/** Node picks a loader by the entry's name, which says too little of TypeScript or of a script without an extension. */
function runMain(main: string = process.argv[1] as string): void {
  const file = Module._findPath(main, null, true) || undefined;
  const isAsBuilt = file === PROGRAM.script && fs.readFileSync(PROGRAM.copy ?? file, 'utf8') === START.source?.text;
  known = isAsBuilt ? START.source : undefined;
  const kind = known ?? (file === undefined ? undefined : hooks().kindOf(file));
  thread.main = file;
  if (kind?.isTranslated || PROGRAM.isTypeScript) process.setSourceMapsEnabled(true);
  if (!kind) thread.usual.runMain(main);
  else if (thread.lacksImportHooks && hooks().restarts(kind.format === 'module' || hasImportFlags(), urlOf(loaderFile)))
    return;
  else if (kind.format === 'module') {
    thread.entry = file;
    enableImports();
    thread.usual.runMain(thread.lacksImportHooks ? main : `${PROGRAM.home}/${ENTRY_FILE}`);
  } else if (hasImportFlags()) {
    if (PROGRAM.isTypeScript) enableImports();
    thread.usual.runMain(`${PROGRAM.home}/${ENTRY_FILE}`);
  } else if (kind.isTranslated) {
    // tsx starts a file from a promise, as Node does a module, which puts its promises ahead of `process.nextTick`.
    queueMicrotask(() => Module._load(file as string, null, true));
  } else Module._load(file as string, null, true);
}

/** Node runs `--import` and its like only where its module loader starts the program. */
function hasImportFlags(): boolean {
  const flags = `${process.execArgv} ${process.env.NODE_OPTIONS}`;
  return flags.includes('--import') || flags.includes('-loader');
}

// On a Node that tells a module by its syntax, a plain program is left entirely to it.
if (START.isPlain && process.features.require_module) {
  process.execArgv = process.execArgv.filter((flag) => flag !== `--require=${PROGRAM.home}/${PRELOAD_FILE}`);
} else {
  Module._resolveFilename = resolveFilename;
  Module.runMain = runMain;
  Module._extensions['.js'] = load;
  // Not enumerable, so that Node does not try them for a name without one: the resolver does that.
  for (const extension of TYPED_EXTENSIONS)
    Object.defineProperty(Module._extensions, extension, { value: load, writable: true, configurable: true });
  Object.defineProperty(globalThis, Symbol.for(HELPERS), { get: () => hooks().helpers, configurable: true });
  process.on('uncaughtExceptionMonitor', (error) => hooks().hint(error));
  if (thread.lacksImportHooks) hooks();
}
