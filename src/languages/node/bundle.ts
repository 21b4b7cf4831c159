// Joins JavaScript or TypeScript and its relative imports into one file, in which each module
// still sees its own path. Packages stay outside, for Node to load.

import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Message, Plugin, transform } from 'esbuild';
import type { JobContext } from '../../build/step-api.js';
import { noteInput } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { beside, foldersUpFrom, isInside, realPathOf, statOf } from '../../util/files.js';
import { decode } from '../../util/text.js';

/** Joins JavaScript or TypeScript and its relative imports into one file that Node can run. */
export interface BundleStep {
  loader: 'js' | 'ts' | 'tsx';
  format: 'esm' | 'cjs';
  output: string;
  /** The path that the script's code is to see as its own. */
  script: string;
}

type Esbuild = { transform: typeof transform };

const SEES_OWN_PATH = /import\.meta|__dirname|__filename/;
const RESOLVED_AS_IS: object = {};

export async function bundle(step: BundleStep, context: JobContext): Promise<void> {
  const esbuild = await import('esbuild');
  const { work } = context;
  const outfile = path.join(work, step.output);
  context.progress.note(`bundling with esbuild ${esbuild.version}`);
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: ['script'],
      outfile,
      absWorkingDir: '/',
      write: false,
      bundle: true,
      packages: 'external',
      platform: 'node',
      target: 'node20',
      format: step.format,
      // Links stay in the paths of inputs, so that a repointed one is noticed.
      preserveSymlinks: true,
      sourcemap: 'linked',
      sourcesContent: false,
      // A tsconfig.json somewhere above the script would be an input that nobody declared.
      tsconfigRaw: {},
      logLevel: 'silent',
      banner: { js: prelude(step) },
      plugins: [scriptPlugin(esbuild, step, context)],
    });
    for (const file of outputFiles) {
      fs.mkdirSync(path.dirname(file.path), { recursive: true });
      fs.writeFileSync(
        file.path,
        file.path.endsWith('.map') ? withAbsoluteSources(file.text, file.path) : file.contents,
      );
    }
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors) throw error;
    throw new PolyrunError(`${context.label} failed`, {
      output: errors.map((each) => describe(each, context)).join(''),
    });
  }
}

/** Makes `process.argv[1]` and a computed `require('./x')` refer to the script and not to the bundle. */
function prelude({ format, script }: BundleStep): string {
  const own = JSON.stringify(script);
  if (format === 'cjs') return `process.argv[1] = module.filename = ${own};`;
  return [
    `import { createRequire as __polyrunRequire } from 'node:module'; process.argv[1] = ${own};`,
    `const require = Object.assign((name) => __polyrunRequire(name.startsWith('.') ? ${own} : import.meta.url)(name),`,
    '__polyrunRequire(import.meta.url));',
  ].join(' ');
}

function withAbsoluteSources(json: string, mapFile: string): string {
  const map: { sources: string[] } = JSON.parse(json);
  return JSON.stringify({ ...map, sources: map.sources.map((source) => new URL(source, pathToFileURL(mapFile)).href) });
}

function scriptPlugin(esbuild: Esbuild, step: BundleStep, context: JobContext): Plugin {
  const { script, work, plan, job } = context;
  const source = path.join(work, job.source as string);
  return {
    name: 'polyrun',
    setup(build) {
      build.onResolve(
        { filter: /^(\.|script$)/ },
        async ({ path: request, kind, importer, resolveDir, pluginData }) => {
          if (kind === 'entry-point') return { path: script.path };
          if (pluginData === RESOLVED_AS_IS || !request.startsWith('.')) return undefined;
          // The manifest's `files` stand beside the script, ahead of its neighbours.
          const options = { kind, resolveDir: work, pluginData: RESOLVED_AS_IS };
          const own = importer === script.path ? await build.resolve(request, options) : undefined;
          if (own && isInside(own.path, work)) return { path: own.path };
          // The name as written is an input too: it may come to shadow another extension.
          if (!statOf(beside(resolveDir, request))?.isDirectory())
            context.reported.patterns.push({ folder: resolveDir, glob: request });
          return undefined;
        },
      );
      // Node would refuse it too, but without the script's line and with a path inside the cache.
      build.onResolve({ filter: /^(@|\w[^:]*$)/ }, ({ path: request, kind }) => {
        const name = request.split('/', request.startsWith('@') ? 2 : 1).join('/');
        const isNeeded = step.format === 'esm' && kind === 'import-statement' && !isBuiltin(request);
        const has = (folder: string): boolean => statOf(path.join(folder, 'node_modules', name)) !== undefined;
        if (!isNeeded || foldersUpFrom(path.dirname(path.join(work, step.output))).some(has)) return undefined;
        return { errors: [{ text: `the package '${name}' is not installed` }] };
      });
      build.onLoad({ filter: /(?:)/, namespace: 'file' }, async ({ path: file }) => {
        const isScript = file === script.path;
        if (!isScript) noteInput(file, context);
        const loader = isScript ? step.loader : loaderFor(file);
        if (!loader) return undefined;
        const text = decode(fs.readFileSync(isScript ? source : file)).text;
        const resolveDir = isScript ? plan.base : path.dirname(realPathOf(file) ?? file);
        if (!SEES_OWN_PATH.test(text)) return { contents: text, loader, resolveDir };
        const options = {
          loader,
          define: ownPathOf(file, isScript),
          sourcefile: file,
          sourcemap: 'inline',
          tsconfigRaw: {},
        } as const;
        try {
          return {
            contents: (await esbuild.transform(text, { ...options, target: 'node20' })).code,
            loader: 'js',
            resolveDir,
          };
        } catch (error) {
          return { errors: (error as BuildFailure).errors };
        }
      });
    },
  };
}

function loaderFor(file: string): Loader | undefined {
  return /\.[cm]?([jt]sx?)$/.exec(file)?.[1] as Loader | undefined;
}

function ownPathOf(file: string, isMain: boolean): Record<string, string> {
  const [name, folder] = [JSON.stringify(file), JSON.stringify(path.dirname(file))];
  return {
    'import.meta.url': JSON.stringify(pathToFileURL(file).href),
    'import.meta.filename': name,
    'import.meta.dirname': folder,
    'import.meta.main': String(isMain),
    __filename: name,
    __dirname: folder,
  };
}

function describe({ text, location }: Message, { script }: JobContext): string {
  if (!location) return `error: ${text}\n`;
  const file = path.resolve('/', location.file);
  const isScript = file === script.path;
  const place = `${isScript ? script.invoked : file}:${location.line + (isScript ? (script.linesBefore ?? 0) : 0)}:${location.column + 1}`;
  return `${place}: error: ${text}\n  ${location.lineText}\n  ${' '.repeat(location.column)}^\n`;
}
