// The files that a run reaches and a build does not: by the conditions of `import`, by NODE_PATH, and by `new URL`.
import path from 'node:path';
import { build, type Loader, type PluginBuild } from 'esbuild';
import { readText, statOf } from '../../util/files.js';
import type { ProjectInput } from '../recipe.js';
import { isInPackage } from './runtime/disk.js';

const CODE = /\.[cm]?[jt]sx?$/;
/** No bundler follows these, with which a module names a worker or its data. */
const OWN_URL = /\bnew\s+URL\(\s*(['"`])([^'"`\n]+)\1\s*,\s*import\.meta\.url\s*\)/g;
/** In a namespace of its own a file has no folder, so esbuild searches none for a computed name. */
const NAMESPACE = 'own';

export async function reachedFiles(
  { script, code, base, isOwn }: ProjectInput,
  nodePaths: string[],
): Promise<string[]> {
  const found = new Set<string>();
  const folderOf = (file: string): string => (file === script ? base : path.dirname(file));
  const setup = (builder: PluginBuild): void => {
    builder.onResolve({ filter: /^/ }, async ({ path: name, importer, kind, pluginData: isAsking }) => {
      if (isAsking) return undefined;
      if (kind === 'entry-point') return { path: script, namespace: NAMESPACE };
      const { path: file } = await builder.resolve(name, { kind, resolveDir: folderOf(importer), pluginData: true });
      if (!path.isAbsolute(file) || !isOwn(file) || isInPackage(file) || !statOf(file)) return { external: true };
      found.add(file);
      return CODE.test(file) ? { path: file, namespace: NAMESPACE } : { external: true };
    });
    builder.onLoad({ filter: /^/, namespace: NAMESPACE }, ({ path: file }) => {
      const text = file === script ? code : (readText(file) ?? '');
      const named = [...text.matchAll(OWN_URL)].map((match) => path.resolve(folderOf(file), match[2] as string));
      const imports = named.filter((each) => statOf(each)?.isFile()).map((each) => `;import(${JSON.stringify(each)})`);
      return { contents: [text, ...imports].join('\n'), loader: loaderFor(file) };
    });
  };
  // The bundle is not kept, and a file that esbuild cannot read is for Node to complain about.
  await build({
    entryPoints: ['script'],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    conditions: [],
    nodePaths,
    logLevel: 'silent',
    plugins: [{ name: 'reached', setup }],
  }).catch(() => undefined);
  found.delete(script);
  return [...found].sort();
}

function loaderFor(file: string): Loader {
  if (file.endsWith('.tsx')) return 'tsx';
  return /\.[cm]?jsx?$/.test(file) ? 'jsx' : 'ts';
}
