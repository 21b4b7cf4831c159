// Follows the imports that a script spells out, which translates each file ahead of the run and shows what the run needs.
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { type BuildFailure, buildSync } from 'esbuild';
import { errorCode } from '../../util/errno.js';
import { readText, realPathOf } from '../../util/files.js';
import { positionOf } from '../../util/text.js';
import { isInPackage } from './runtime/disk.js';
import { asPath } from './runtime/import-hooks.js';
import type { Import, ModuleFormat } from './runtime/program.js';
import { isNotFound, isPath, packageNameOf, Resolver } from './runtime/resolve.js';
import type { Source, Sources } from './runtime/sources.js';
import { mayImport } from './runtime/syntax.js';

export interface Survey {
  /** That of the script itself. */
  format: ModuleFormat;
  /** Node alone would run the program as the hooks would. */
  isPlain: boolean;
  /** Something that it imports cannot be required. */
  needsModules: boolean;
  usesImport: boolean;
  /** The JavaScript and TypeScript that it is made of, outside packages. */
  files: string[];
  /** What would stop it before it starts, as a compiler would say it. */
  errors: string[];
}

/** Text that only the hooks make work, on some version of Node or on all. */
const NEEDS_HOOKS = /\bimport\s*\.\s*meta\s*\.\s*main\b/;

export function survey(sources: Sources): Survey {
  const { script } = sources.program;
  const resolver = new Resolver(sources, isBuiltin);
  const result: Survey = {
    format: 'commonjs',
    isPlain: true,
    needsModules: false,
    usesImport: false,
    files: [],
    errors: [],
  };
  const packages = new Set<string>();
  // What is imported by statements alone comes first: a fault anywhere else may never be met.
  const certain = new Set([script]);
  const possible = new Set<string>();

  const visit = (file: string, isCertain: boolean): void => {
    let source: Source;
    try {
      source = sources.load(file);
    } catch (error) {
      if (!(error instanceof SyntaxError) && !errorCode(error)) throw error;
      if (isCertain) result.errors.push((error as Error).message);
      result.isPlain = false;
      return;
    }
    const { format, code, translation, freeNames } = source;
    result.files.push(file);
    if (file === script) result.format = format;
    if (translation || freeNames.length > 0 || NEEDS_HOOKS.test(code)) result.isPlain = false;
    if (mayImport(code)) result.usesImport = true;
    if (isCertain && format === 'module') result.needsModules ||= file === script || !canBeRequired(file, sources);
    for (const each of (translation ?? sources.analyse(file, code, format))?.imports ?? []) {
      const isNeeded = isCertain && each.isStatic;
      const target = locate(each, file, resolver);
      if (target.file === undefined) {
        if (isNeeded && target.problem) result.errors.push(describe(target.problem, each, file, sources));
        // A package may offer itself only to `import`.
        else if (isNeeded && !target.isBuiltin) result.needsModules = true;
        continue;
      }
      const lacksAttribute = target.file.endsWith('.json') && !each.isRequire && !/\btype\s*:\s*['"]json/.test(code);
      if (!target.isAsWritten || lacksAttribute) result.isPlain = false;
      if (sources.isOwn(target.file)) (isNeeded ? certain : possible).add(target.file);
      else if (isNeeded && isInPackage(target.file)) packages.add(target.file);
    }
  };

  for (const file of certain) visit(file, true);
  for (const file of possible) if (!certain.has(file)) visit(file, false);
  if (sources.program.prefersCommonJs && !result.needsModules) {
    const modules = [...packages].filter((file) => /\.m?js$/.test(file) && sources.declaredFormat(file) === 'module');
    result.needsModules = anyAwaits(modules);
  }
  return result;
}

function canBeRequired(file: string, sources: Sources): boolean {
  if (!sources.program.prefersCommonJs || !sources.declaredFormat(file)) return false;
  try {
    return sources.loadAsCommonJs(file).format === 'commonjs';
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

/** Whether one of these packages' modules, or any that they import, has a top-level `await`. The bundle is not kept. */
function anyAwaits(entryPoints: string[]): boolean {
  if (entryPoints.length === 0) return false;
  try {
    buildSync({
      entryPoints,
      bundle: true,
      format: 'cjs',
      platform: 'node',
      outdir: '/',
      write: false,
      logLevel: 'silent',
    });
    return false;
  } catch (error) {
    return Boolean((error as BuildFailure).errors?.some(({ text }) => /top-level await/i.test(text)));
  }
}

interface Target {
  file?: string;
  /** Node finds it without the hooks. */
  isAsWritten?: boolean;
  isBuiltin?: boolean;
  /** Set where it is certainly not there. */
  problem?: string;
}

/** As `require` would. Node has no way to ask for the conditions of `import` on behalf of another file. */
function locate({ specifier, isRequire }: Import, parent: string, resolver: Resolver): Target {
  const name = isPath(specifier) && !isRequire ? asPath(specifier).name : specifier;
  const redirect = resolver.before(name, parent);
  if (redirect?.file) return { file: realPathOf(redirect.file) };
  if (isBuiltin(name) || /^\w+:/.test(name)) return { isBuiltin: true };
  if (isPath(name)) {
    const file = resolver.after(name, parent, '');
    if (!file) return { problem: `there is no file '${specifier}'` };
    const isAsWritten = file === path.resolve(path.dirname(parent), name) || (isRequire && /\.js(on)?$/.test(file));
    return { file: realPathOf(file), isAsWritten };
  }
  const own = packageNameOf(name);
  const isInstalled = name.startsWith('#') || resolver.packageFolder(own, parent) !== undefined;
  try {
    const file = createRequire(redirect?.folder ? `${redirect.folder}/script` : parent).resolve(name);
    return { file, isAsWritten: true };
  } catch (error) {
    if (!isNotFound(error)) return {};
    const file = resolver.after(name, parent, error.message);
    if (file) return { file: realPathOf(file) };
    // Node may be given more places to look, or hooks that know others.
    return isInstalled || process.env.NODE_PATH ? {} : { problem: `the package '${own}' is not installed` };
  }
}

/** esbuild's list of imports has no positions, so the place is that of the first mention. */
function describe(problem: string, { specifier }: Import, file: string, { program }: Sources): string {
  const text = readText(file === program.script ? (program.copy ?? file) : file) ?? '';
  const offsets = ["'", '"'].map((mark) => text.indexOf(mark + specifier + mark)).filter((offset) => offset >= 0);
  const { line, column } = positionOf(text, offsets.length > 0 ? Math.min(...offsets) : 0);
  return `${file}:${line}:${column}: error: ${problem}\n  ${text.split('\n', line).at(-1)?.slice(0, 200)}`;
}
