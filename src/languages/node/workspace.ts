// A tsconfig.json around a shadow of the script. It lies at the script's own path under `fs/`, and `rootDirs` joins the two.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { foldersUpFrom, namesIn, statOf } from '../../util/files.js';
import { isTable } from '../../util/table.js';
import { filesIn } from '../shadow.js';
import type { PinnedPackage, Workspace, WorkspaceInput } from '../tooling.js';
import { extensionFor } from './plan.js';
import { readTsconfig } from './tsconfig.js';
import { mappedPaths, packagePaths, readPackage } from './type-paths.js';

const NODE_TYPES: PinnedPackage = { registry: 'npm', spec: '@types/node@24.19.3' };
const SOURCE = /\.[cm]?[jt]sx?$/;
const MOST_NEIGHBOURS = 200;
/** What polyrun's hooks accept, whatever the user's own build would. */
const AS_RUN = {
  module: 'preserve',
  moduleResolution: 'bundler',
  moduleDetection: 'force',
  allowImportingTsExtensions: true,
  allowJs: true,
  resolveJsonModule: true,
  noEmit: true,
};
/** These describe a project's own files and output. */
const NOT_FOR_SCRIPTS =
  /^(rootDirs?|out\w+|composite|incremental|tsBuildInfoFile|declaration\w*|emitDeclarationOnly|typeRoots|plugins)$/;
/** JavaScript has no cast, with which to use the `unknown` that Node's types give. */
const UNTYPED: PlanFile = { path: 'untyped.d.ts', text: 'interface Response { readonly json: () => Promise<any> }\n' };

/** With the extension that says how it is read. */
export function sourceName(input: ParsedScript, isTypeScript: boolean): string {
  const [name, extension] = [realNameOf(input.script), extensionFor(input, isTypeScript)];
  return name.endsWith(extension) ? name : name + extension;
}

function nearest(base: string, ...names: string[]): string | undefined {
  return foldersUpFrom(base)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => statOf(file));
}

export async function nodeWorkspace(input: WorkspaceInput, isTypeScript: boolean): Promise<Workspace> {
  const { folder, base, deps, tools } = input;
  const here = path.join('fs', base);
  const own = sourceName(input, isTypeScript);
  // A script `cli` may import its neighbour `cli.js`.
  const name = own === realNameOf(input.script) ? own : own.replace(/\.\w+$/, '.polyrun$&');
  const modules = deps && path.join(deps, 'node_modules');
  const around = foldersUpFrom(base)
    .map((each) => path.join(each, 'node_modules'))
    .filter((each) => statOf(each));
  const typeRoots = [modules ?? [], ...around].flat().map((each) => path.join(each, '@types'));
  if (!typeRoots.some((root) => statOf(path.join(root, 'node'))))
    typeRoots.push(path.join(await tools.install(NODE_TYPES), 'node_modules/@types'));

  const configFile = nearest(base, 'tsconfig.json', ...(isTypeScript ? [] : ['jsconfig.json']));
  const user = configFile === undefined ? undefined : readTsconfig(configFile);
  const options = Object.entries(user?.compilerOptions ?? {}).filter(([key]) => !NOT_FOR_SCRIPTS.test(key));
  const defaults = user ? {} : { strict: isTypeScript, noImplicitAny: false, lib: ['esnext'], maxNodeModuleJsDepth: 1 };
  const packageFolder = path.dirname(nearest(base, 'package.json') ?? '/');
  const { imports } = readPackage(packageFolder);
  const paths = {
    ...(modules && packagePaths(modules)),
    ...(isTable(imports) && mappedPaths(imports, packageFolder)),
    ...user?.paths,
  };
  if (user?.baseUrl) paths['*'] = [path.join(user.baseUrl, '*'), ...(paths['*'] ?? [])];
  const compilerOptions = {
    ...{ target: 'esnext', skipLibCheck: true, checkJs: !isTypeScript, jsx: 'preserve', ...defaults },
    ...Object.fromEntries(options),
    ...AS_RUN,
    rootDirs: [path.join(folder, 'fs'), '/'],
    paths,
    typeRoots,
    types: [...new Set(['node', ...((user?.compilerOptions as { types?: string[] } | undefined)?.types ?? [])])],
  };

  // The script's own come first, and a package beside it is still found.
  const links: PlanFile[] = around
    .filter((each) => !(modules && path.dirname(each) === base))
    .map((each) => ({ path: path.join('fs', each), link: each }));
  if (modules) {
    links.push({ path: path.join(here, 'node_modules'), link: modules });
    if (around[0] === path.join(base, 'node_modules')) links.push({ path: 'node_modules', link: around[0] });
  }
  // Automatic imports offer the packages that this lists.
  const { dependencies } = readPackage(deps ?? packageFolder);
  // A server also offers to import what the other neighbours export.
  const isWanted = (each: string): boolean =>
    each.endsWith('.d.ts') || (input.isForServer && SOURCE.test(each) && each !== name);
  const neighbours = namesIn(base)
    .filter(isWanted)
    .slice(0, MOST_NEIGHBOURS)
    .map((each) => path.join(base, each));
  const untyped = isTypeScript || user ? [] : [UNTYPED];
  const files = [path.join(here, name), ...neighbours, ...untyped.map((each) => each.path)];
  return {
    root: folder,
    document: path.join(folder, here, name),
    languageId:
      (/\.[cm]?ts/.test(path.extname(name)) ? 'typescript' : 'javascript') + (name.endsWith('x') ? 'react' : ''),
    files: [
      { path: 'tsconfig.json', json: { compilerOptions, files } },
      ...untyped,
      ...filesIn(here, input.files),
      { path: path.join(here, 'package.json'), json: { dependencies } },
      ...links,
    ],
  };
}
