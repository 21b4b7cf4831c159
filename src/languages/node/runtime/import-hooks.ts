// The hooks of `import`, in the form for `module.registerHooks` and in that for `module.register`.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ENTRY_FILE } from './program.js';
import { isNotFound, isPath, type Resolver } from './resolve.js';
import type { Sources } from './sources.js';
import type { Thread } from './thread.js';
import { commonJsWrapper, jsonWrapper, lateOwnWrapper, lateWrapper, withScope } from './wrappers.js';

interface ResolveContext {
  parentURL?: string;
  conditions: Iterable<string>;
  importAttributes?: { type?: string };
}

interface LoadContext {
  conditions?: Iterable<string>;
  importAttributes?: { type?: string };
  importAssertions?: { type?: string };
}

interface Resolved {
  url: string;
}

interface Loaded {
  format: 'module';
  source: string;
  shortCircuit: true;
}

/** Before a URL: what `import()` gives for it in TypeScript that runs as CommonJS. */
const LATE = 'polyrun-import:';

type Question = [specifier: string, context: ResolveContext];

export type SyncHooks = ImportHooks['sync'];

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

export class ImportHooks {
  constructor(
    private readonly thread: Thread,
    private readonly sources: Sources,
    private readonly resolver: Resolver,
  ) {}

  readonly sync = {
    resolve: (specifier: string, context: ResolveContext, next: (...question: Question) => Resolved): Resolved => {
      // Node merges each context that it is given into the first.
      const asked = { ...context };
      try {
        return this.answer(next(...this.firstQuestion(specifier, asked)), asked);
      } catch (error) {
        return this.answer(next(...this.secondQuestion(specifier, asked, error)), asked);
      }
    },
    load: (url: string, context: LoadContext, next: (url: string, context: LoadContext) => unknown): unknown =>
      this.load(url, context) ?? next(url, context),
  };

  readonly async = {
    initialize: (entry: string | undefined): void => {
      this.thread.entry = entry;
    },
    resolve: async (
      specifier: string,
      context: ResolveContext,
      next: (...question: Question) => Promise<Resolved>,
    ): Promise<Resolved> => {
      const asked = { ...context };
      try {
        return this.answer(await next(...this.firstQuestion(specifier, asked)), asked);
      } catch (error) {
        return this.answer(await next(...this.secondQuestion(specifier, asked, error)), asked);
      }
    },
    load: this.sync.load,
  };

  /** CommonJS can import only by `import()`, whose result tsx makes look as `require` would give it. */
  private answer(resolved: Resolved, { parentURL, importAttributes }: ResolveContext): Resolved {
    // An older Node refuses a result that is no module.
    const parent = process.features.require_module ? pathOf(parentURL) : undefined;
    const isLate = parent !== undefined && this.sources.isTyped(parent) && this.sources.isRequired(parent);
    if (!isLate || !resolved.url.startsWith('file:') || importAttributes?.type) return resolved;
    return { url: LATE + resolved.url };
  }

  private lateText(url: string): string {
    const file = fileURLToPath(url);
    const source = this.sources.isOwn(file) ? this.sources.load(file) : undefined;
    const isOwn = source?.format === 'commonjs' && source.translation?.hasModuleSyntax;
    return isOwn ? lateOwnWrapper(file, url.includes('?')) : lateWrapper(url);
  }

  private firstQuestion(specifier: string, context: ResolveContext): Question {
    const parent = pathOf(context.parentURL);
    const { entry } = this.thread;
    if (entry && !parent && specifier.endsWith(`/${ENTRY_FILE}`)) return [pathToFileURL(entry).href, context];
    if (!parent) return [specifier, context];
    const { name, suffix } = asPath(specifier);
    const { file, folder } = this.resolver.before(name, parent) ?? {};
    if (file) return [pathToFileURL(file).href + suffix, context];
    return [specifier, folder ? { ...context, parentURL: pathToFileURL(`${folder}/script`).href } : context];
  }

  private secondQuestion(specifier: string, context: ResolveContext, error: unknown): Question {
    const parent = pathOf(context.parentURL);
    const { name, suffix } = asPath(specifier);
    const file = parent && isNotFound(error) && this.resolver.after(name, parent, error.message);
    if (!file) throw error;
    return [pathToFileURL(file).href + suffix, context];
  }

  private load(url: string, context: LoadContext): Loaded | undefined {
    const file = pathOf(url);
    const source = url.startsWith(LATE)
      ? this.lateText(url.slice(LATE.length))
      : file && this.moduleText(file, context);
    return source === undefined ? undefined : { format: 'module', source, shortCircuit: true };
  }

  /** Undefined for a file that Node can load as it is. */
  private moduleText(file: string, context: LoadContext): string | undefined {
    if ((context.importAttributes ?? context.importAssertions)?.type) return undefined;
    if (file.endsWith('.json') && file !== this.sources.program.script)
      return jsonWrapper(file, this.sources.disk.read(file));
    if (!this.sources.isOwn(file) || file.startsWith(this.sources.program.home)) return undefined;
    const source = this.sources.load(file);
    if (source.format === 'module') return withScope(source);
    const isScript = file === this.sources.program.script;
    const translation =
      source.translation ?? (isScript ? this.sources.analyse(file, source.code, 'commonjs') : undefined);
    return translation && commonJsWrapper(file, translation, !file.endsWith('.cts'));
  }
}

/** A relative specifier is a URL, which may have escapes and a query. */
export function asPath(specifier: string): { name: string; suffix: string } {
  const isUrl = specifier.startsWith('file:');
  if (!isUrl && !isPath(specifier)) return { name: specifier, suffix: '' };
  const name = specifier.replace(/[?#].*/s, '');
  const suffix = specifier.slice(name.length);
  try {
    return { name: isUrl ? fileURLToPath(name) : decodeURIComponent(name), suffix };
  } catch {
    return { name, suffix };
  }
}
