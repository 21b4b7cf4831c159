// Translates one file with esbuild. The build calls this, and so do the hooks for a file that is first met in a run.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse as findExports } from 'cjs-module-lexer';
import { type BuildFailure, type BuildOptions, buildSync, type Metafile } from 'esbuild';
import type { Import, Translation, TranslationRequest } from './runtime/program.js';

export { readTsconfig } from './tsconfig.js';

/** To test for one of a group with `typeof`, or to make a global of it, shows that the author has provided for a module's lack of them all. */
const COMMONJS_NAMES: string[][] = [
  ['require', 'module', 'exports'],
  ['__dirname', '__filename'],
];
const META = '__polyrun_meta';
const FREE = '__polyrun_free_';
/** A function or class under a name that esbuild may have made up, to keep it apart from another. */
const MAYBE_RENAMED =
  /\b(?:function\*?|class) (?:_[^_]|[\w$]*(?:\d|_default)\b)|(?<![\w$.])(?:_[^_\s][\w$]*|[\w$]*(?:\d|_default)) = (?:async\b|function\b|class\b|\()/;

interface Output {
  code: string;
  hasModuleSyntax: boolean;
  exports: string[];
  imports: Metafile['outputs'][string]['imports'];
}

/** Throws a SyntaxError whose message is in the form that compilers use. */
export function translate(request: TranslationRequest): Translation {
  try {
    return asCommonJs(request) ?? asModule(request);
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors) throw error;
    const lines = errors.map(({ text, location: at }) =>
      at
        ? `${request.file}:${at.line}:${at.column + 1}: error: ${text}\n  ${at.lineText.slice(0, 200)}`
        : `error: ${text}`,
    );
    throw new SyntaxError(lines.join('\n'));
  }
}

function run({ file, source, loader, compilerOptions }: TranslationRequest, options: BuildOptions): Output {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: source, loader, sourcefile: file },
    absWorkingDir: '/',
    platform: 'node',
    target: 'node20',
    charset: 'utf8',
    tsconfigRaw: { compilerOptions },
    logLevel: 'silent',
    ...options,
    write: false,
    metafile: true,
  });
  return {
    code: outputFiles[0]?.text ?? '',
    hasModuleSyntax: Object.values(metafile.inputs)[0]?.format === 'esm',
    exports: Object.values(metafile.outputs)[0]?.exports ?? [],
    imports: Object.values(metafile.outputs)[0]?.imports ?? [],
  };
}

/** esbuild's way of keeping names puts calls into functions, which breaks those that are sent elsewhere as text. */
function runForCode(request: TranslationRequest, options: BuildOptions): Output {
  const mapped: BuildOptions = { ...options, sourcemap: 'inline', sourcesContent: false };
  const output = run(request, mapped);
  return MAYBE_RENAMED.test(output.code) ? run(request, { ...mapped, keepNames: true }) : output;
}

/** Undefined where the rule makes it a module. */
function asCommonJs(request: TranslationRequest): Translation | undefined {
  const { file, source, rule } = request;
  if (rule === 'module' || (rule !== 'commonjs' && usesMetaResolve(request))) return undefined;
  const meta = JSON.stringify({ dirname: path.dirname(file), filename: file, url: pathToFileURL(file).href });
  const scope = source.includes('meta') ? `const ${META} = { ...${meta}, main: require.main === module };` : '';
  let output: Output;
  try {
    output = runForCode(request, {
      format: 'cjs',
      define: { 'import.meta': META },
      // In a function of its own, the code may declare `require` or `__dirname`, as modules often do.
      banner: { js: `${scope}(() => {` },
      footer: { js: '})();' },
    });
  } catch (error) {
    const awaits = (error as BuildFailure).errors?.some(({ text }) => text.startsWith('Top-level await'));
    if (awaits && rule !== 'commonjs') return undefined;
    throw error;
  }
  const { code, hasModuleSyntax } = output;
  if (hasModuleSyntax && rule === 'by-syntax') return undefined;
  // Only a module's form tells an import statement from a call of `require`.
  const asWritten = hasModuleSyntax ? run(request, { format: 'esm' }) : output;
  const { exports, reexports } = findExports(code);
  const hasDefault = hasModuleSyntax && asWritten.exports.includes('default');
  return {
    format: 'commonjs',
    code,
    hasModuleSyntax,
    imports: importsOf(asWritten),
    exports: hasDefault ? [...exports, 'default'] : exports,
    reexports,
    freeNames: [],
  };
}

function asModule(request: TranslationRequest): Translation {
  // The empty first line is for what the hooks put before the code.
  const output = runForCode(request, { format: 'esm', banner: { js: ';' } });
  const { code, hasModuleSyntax } = output;
  const freeNames = freeNamesIn(request);
  return { format: 'module', code, hasModuleSyntax, imports: importsOf(output), exports: [], reexports: [], freeNames };
}

function importsOf({ imports }: Output): Import[] {
  return imports.map(({ path: specifier, kind }) => ({
    specifier,
    isStatic: kind === 'import-statement',
    isRequire: kind.startsWith('require'),
  }));
}

/** `define` replaces only what is not declared, so what it leaves in the code says which names are free. */
function freeNamesIn(request: TranslationRequest): string[] {
  const mentioned = COMMONJS_NAMES.flat().filter((name) => request.source.includes(name));
  if (mentioned.length === 0) return [];
  const define = Object.fromEntries(mentioned.map((name) => [name, FREE + name]));
  const { code } = run(request, { format: 'esm', define });
  const isProvidedFor = (name: string): boolean =>
    code.includes(`typeof ${FREE}${name}`) || new RegExp(`\\bglobal(This)?\\.${name} [?|]*=`).test(code);
  const unguarded = COMMONJS_NAMES.filter((group) => !group.some(isProvidedFor));
  return unguarded.flat().filter((name) => code.includes(FREE + name));
}

/** It resolves with the conditions of `import`, which CommonJS has no way to ask for. */
function usesMetaResolve(request: TranslationRequest): boolean {
  if (!/\bmeta\s*\??\.\s*resolve\b/.test(request.source)) return false;
  return run(request, { define: { 'import.meta.resolve': FREE } }).code.includes(FREE);
}
