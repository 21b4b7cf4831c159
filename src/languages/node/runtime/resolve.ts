// What polyrun adds to Node's resolution: `deps`, `files`, and the ways in which TypeScript names a file.
// Node still does the resolving: it is asked another question, or asked again after it has failed.
import path from 'node:path';
import { type Disk, isInPackage } from './disk.js';
import type { Program, Tsconfig } from './program.js';
import type { Sources } from './sources.js';

const TYPED_FIRST: string[] = ['.ts', '.tsx', '.jsx', '.js', '.json'];
const PLAIN_FIRST: string[] = ['.js', '.json', '.ts', '.tsx', '.jsx'];
/** The sources that TypeScript compiles to a file with each extension. */
const SOURCES_OF: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

/** A file, or the folder from which Node is to look for the package. */
export type Redirect = { file: string; folder?: undefined } | { folder: string; file?: undefined };

export function isPath(specifier: string): boolean {
  return /^(\/|\.\.?(\/|$))/.test(specifier);
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

export class Resolver {
  private readonly program: Program;
  private readonly disk: Disk;

  constructor(
    private readonly sources: Sources,
    private readonly isBuiltin: (specifier: string) => boolean,
  ) {
    this.program = sources.program;
    this.disk = sources.disk;
  }

  /** Undefined where Node is to be asked as usual. A path is given as a path, and not as a URL. */
  before(specifier: string, parent: string): Redirect | undefined {
    if (/^\w+:/.test(specifier)) return undefined;
    const file = isPath(specifier) ? this.neighbour(specifier, parent) : this.aliased(specifier, parent);
    if (file) return { file };
    if (isPath(specifier) || this.isBuiltin(specifier)) return undefined;
    const from = this.foldersOf(parent).at(-1) as string;
    if (this.isFromDeps(packageNameOf(specifier), from)) return { folder: this.program.packages as string };
    return from === path.dirname(parent) ? undefined : { folder: from };
  }

  /** The file that was meant, given Node's message that it found none. */
  after(specifier: string, parent: string, message: string): string | undefined {
    const { sources, program } = this;
    if (!program.isTypeScript && !sources.isTyped(parent) && !sources.isNamed(parent)) return undefined;
    if (isPath(specifier)) return this.firstFile(specifier, this.foldersOf(parent), this.sources.isTyped(parent));
    // What an `exports` or `imports` map, or `main`, leads to.
    const target = /^[^'\n]*'(\/[^\n]*?)'(?: imported| is not|\.|\n|$)/.exec(message)?.[1];
    const mapped = target && this.fileAt(target, false);
    if (mapped) return mapped;
    const name = packageNameOf(specifier);
    const folder = this.packageFolder(name, parent);
    return folder && this.fileAt(folder + specifier.slice(name.length), false);
  }

  /** Where the package is installed, as seen from `parent`. */
  packageFolder(name: string, parent: string): string | undefined {
    const from = this.foldersOf(parent).at(-1) as string;
    return this.installedAbove(name, this.isFromDeps(name, from) ? (this.program.packages as string) : from);
  }

  /** Where a file's relative imports start. The manifest's `files` stand beside the script, ahead of its neighbours. */
  private foldersOf(parent: string): string[] {
    const { script, files, base } = this.program;
    if (parent === script) return files ? [files, base] : [base];
    const folder = path.dirname(parent);
    return files && parent.startsWith(`${files}/`) ? [folder, base + folder.slice(files.length)] : [folder];
  }

  private neighbour(specifier: string, parent: string): string | undefined {
    const folders = this.foldersOf(parent);
    const isTyped = this.sources.isTyped(parent);
    const isAsUsual = !isTyped && folders.length === 1 && folders[0] === path.dirname(parent);
    return isAsUsual ? undefined : this.firstFile(specifier, folders, isTyped);
  }

  private firstFile(specifier: string, folders: string[], prefersTyped: boolean): string | undefined {
    const ending = /(^|\/)\.{0,2}$/.test(specifier) ? '/' : '';
    for (const folder of folders) {
      const file = this.fileAt(path.resolve(folder, specifier) + ending, prefersTyped);
      if (file) return file;
    }
    return undefined;
  }

  /** The file that a path stands for, which may lack its extension, have that of its output, or be a folder. */
  private fileAt(target: string, prefersTyped: boolean): string | undefined {
    const extensions = prefersTyped ? TYPED_FIRST : PLAIN_FIRST;
    const isFile = (file: string): boolean => this.disk.kindOf(file) === 'file';
    if (!target.endsWith('/')) {
      const extension = path.extname(target);
      const typed = (SOURCES_OF[extension] ?? []).map((each) => target.slice(0, -extension.length) + each);
      const exact = prefersTyped && !isInPackage(target) ? [...typed, target] : [target, ...typed];
      const file = [...exact, ...extensions.map((each) => target + each)].find(isFile);
      if (file) return file;
    }
    if (this.disk.kindOf(target) !== 'folder') return undefined;
    const main = this.mainOf(target);
    const entry = main && main !== path.resolve(target) ? this.fileAt(main, prefersTyped) : undefined;
    return entry ?? extensions.map((each) => path.join(target, `index${each}`)).find(isFile);
  }

  private mainOf(folder: string): string | undefined {
    try {
      const { main } = JSON.parse(this.disk.readIfThere(path.join(folder, 'package.json')) ?? '{}');
      return typeof main === 'string' ? path.resolve(folder, main) : undefined;
    } catch {
      return undefined;
    }
  }

  /** By `paths` and `baseUrl`: those of the file's own tsconfig.json, and then those of the script's. */
  private aliased(specifier: string, parent: string): string | undefined {
    const { isTypeScript, script } = this.program;
    if (isInPackage(parent) || !(isTypeScript || this.sources.isTyped(parent))) return undefined;
    for (const tsconfig of new Set([this.sources.tsconfigOf(parent), this.sources.tsconfigOf(script)])) {
      for (const target of tsconfig ? aliasTargets(specifier, tsconfig) : []) {
        const file = this.fileAt(target, true);
        if (file) return file;
      }
    }
    return undefined;
  }

  /** `deps` count as installed in the script's folder. A file elsewhere gets them only for what it lacks. */
  private isFromDeps(name: string, from: string): boolean {
    const { packages, base } = this.program;
    if (!packages || !this.disk.kindOf(`${packages}/node_modules/${name}`)) return false;
    const isBelowScript = `${from}/`.startsWith(`${base}/`) && !isInPackage(from.slice(base.length));
    return this.installedAbove(name, from, isBelowScript ? base : undefined) === undefined;
  }

  /** The search ends before the folder `stop`. */
  private installedAbove(name: string, from: string, stop?: string): string | undefined {
    for (let folder = from; folder !== stop; folder = path.dirname(folder)) {
      const installed = path.join(folder, 'node_modules', name);
      if (this.disk.kindOf(installed)) return installed;
      if (folder === '/') break;
    }
    return undefined;
  }
}

/** An exact pattern wins, and then the one with the longest start. */
function aliasTargets(specifier: string, { paths, baseUrl }: Tsconfig): string[] {
  if (Object.hasOwn(paths, specifier)) return paths[specifier] as string[];
  let best: { start: string; middle: string; targets: string[] } | undefined;
  for (const [pattern, targets] of Object.entries(paths)) {
    const [start = '', end] = pattern.split('*');
    const fits = end !== undefined && specifier.startsWith(start) && specifier.slice(start.length).endsWith(end);
    if (fits && start.length > (best?.start.length ?? -1))
      best = { start, middle: specifier.slice(start.length, specifier.length - end.length), targets };
  }
  if (!best) return baseUrl ? [path.join(baseUrl, specifier)] : [];
  const { middle, targets } = best;
  return targets.map((target) => target.replace('*', () => middle));
}

/** Whether Node's error says that there is no such file, which another spelling may cure. */
export function isNotFound(error: unknown): error is Error {
  return /^(ERR_)?(MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT)$/.test(
    (error as { code?: string } | undefined)?.code ?? '',
  );
}
