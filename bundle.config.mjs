// Bundles the TypeScript into chunks, which src/start.ts loads as a run needs them.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build, transform } from 'esbuild';

const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  mainFields: ['module', 'main'],
  // esbuild is a program, which has to be installed for the user's platform.
  external: ['esbuild'],
  // Its other form is WebAssembly, which `ulimit -v` may refuse.
  alias: { 'cjs-module-lexer': createRequire(import.meta.url).resolve('cjs-module-lexer') },
  legalComments: 'none',
  logLevel: 'warning',
  write: false,
};
/** Every build loads the first two. C builds so quickly that loading its step apart would be felt. */
const CORE_ENTRIES = ['src/main.ts', 'src/build/execute.ts', 'src/languages/c/compile.ts'];

/** These run in a script's own process, or in its place. */
const NODE_ENTRIES = ['runtime/preload', 'runtime/hooks', 'translator', 'programs/prompt', 'programs/inspect'].map(
  (name) => `src/languages/node/${name}.ts`,
);

/** esbuild splits only ES modules, while Node 20 can give a code cache only to a script. */
async function asCommonJs(code) {
  // esbuild's own way to import a default export copies every property of the module, each time.
  const direct = code.replace(/^import (\w+) from ("node:[^"]+");$/gm, 'const $1 = require($2);');
  const compact = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
  const result = await transform(direct, {
    ...compact,
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
  });
  return `'use strict';${result.code}`;
}

/** esbuild's conversion keeps bindings live through a getter for each name, which every start would have to define. */
function withPlainLinks(chunk) {
  const binding = (names) => names.replace(/(\S+) as (\S+)/g, '$1: $2');
  const exported = (names) => names.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1');
  return chunk
    .replace(
      /^import \{([^}]*)\} from ("(?:\.\/|node:)[^"]+");$/gm,
      (_, names, from) => `const {${binding(names)}} = require(${from});`,
    )
    .replace(/^import ("\.\/[^"]+");$/gm, 'require($1);')
    .replace(/\bimport\(("\.\/[\w-]+\.cjs")\)/g, 'Promise.resolve().then(() => require($1))')
    .replace(/^export \{([^}]*)\};$/m, (_, names) => `module.exports = {${exported(names)}};`);
}

function coreChunks(outputs) {
  const core = new Set(Object.keys(outputs).filter((file) => CORE_ENTRIES.includes(outputs[file].entryPoint)));
  for (const file of core) {
    for (const each of outputs[file].imports)
      if (each.kind === 'import-statement' && !each.external) core.add(each.path);
  }
  return core;
}

/** Returns the files that went in. */
export async function writeBundle(constants) {
  // One by one, since an object would become a module that every other has to initialise.
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [`BUNDLED.${name}`, JSON.stringify(value)]),
  );
  const options = { ...COMMON, define };
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ['src/main.ts'],
    outdir: 'dist/chunks',
    outExtension: { '.js': '.cjs' },
    splitting: true,
    metafile: true,
  });
  const core = coreChunks(metafile.outputs);
  const files = {};
  for (const { path: chunk, text } of outputFiles) {
    // One file of thirty chunks loads faster than thirty files.
    const file = core.has(path.relative('.', chunk)) ? 'dist/chunks/main.cjs' : chunk;
    files[file] ??= [];
    files[file].push(
      `"./${path.basename(chunk)}"(require, module, __dirname) {${await asCommonJs(withPlainLinks(text))}}`,
    );
  }
  fs.mkdirSync('dist/chunks', { recursive: true });
  for (const [file, chunks] of Object.entries(files)) fs.writeFileSync(file, `({${chunks.join(',\n')}})`);
  const start = await build({ ...options, entryPoints: ['src/start.ts'] });
  fs.writeFileSync('dist/polyrun.cjs', await asCommonJs(start.outputFiles[0].text));
  fs.mkdirSync('dist/node');
  for (const entry of NODE_ENTRIES) {
    const result = await build({ ...options, entryPoints: [entry], metafile: true });
    const [{ text }] = result.outputFiles;
    Object.assign(metafile.inputs, result.metafile.inputs);
    // As an assignment, since the helpers with which esbuild exports take time to run.
    const plain = text.replace(/^export \{([^}]*)\};$/m, 'module.exports = {$1};');
    // On a line of its own, or publint takes the module syntax in the hooks' strings for the file's own.
    const code = (await asCommonJs(plain)).replace(/module\.exports=\{[^}]*\};\s*$/, '\n$&');
    fs.writeFileSync(`dist/node/${path.parse(entry).name}.cjs`, code);
  }
  return Object.keys(metafile.inputs);
}

/** The exports of a source file. */
export async function evaluate(file) {
  const { outputFiles } = await build({ ...COMMON, entryPoints: [file] });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
