// A pyproject.toml, with copies of the local packages that the script needs.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { attempt, readText, statOf } from '../../util/files.js';
import { quote, quoteAll } from '../../util/shell.js';
import { isTable, type Table } from '../../util/table.js';
import { askTool } from '../ask-tool.js';
import { dependenciesOf } from '../dependencies.js';
import { Layout } from '../layout.js';
import { filesUnder } from '../own-files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { interpreterFlags } from '../source.js';
import { pythonImports } from './imports.js';
import { type LocalPackage, localPackages } from './local-packages.js';
import { withTheirSources } from './metadata-files.js';
import { normalName, PINS, withoutLocalPackages } from './pins.js';
import { namedInterpreter } from './shebang.js';
import { toolTable } from './uv-settings.js';

/** Installers read or write these in a project's folder. */
const RESERVED: string[] = [
  'pyproject.toml',
  PINS,
  'setup.py',
  'setup.cfg',
  'build',
  '.venv',
  '.python-version',
  'uv.toml',
];
const LOCAL_URL = /\s*@\s*file:\S+/;

export function pythonProject(parsed: ParsedScript, input: ProjectInput): Project {
  const { code, deps, script } = input;
  const imports = pythonImports(parsed, input);
  const { tool, indexes, folders } = toolTable(parsed);
  const locals = deps ? localPackages({ work: deps }) : [];
  const packages = withTheirSources([...locals.map(({ location }) => location), ...Object.values(folders)]);
  const paths = [...imports.files, ...imports.searched, ...[...packages, ...indexes].flatMap(filesUnder)];
  const layout = new Layout(input, { paths, reserved: RESERVED });
  const isImported = imports.found.includes(script);
  const main = isImported ? layout.placeOf(script) : layout.mainFile('.py', imports.names);

  const requires = parsed.manifest.python?.requires;
  // An installer takes a package for the project itself if they share a name.
  const installed = dependenciesOf(parsed).map(({ text }) => text.replace(LOCAL_URL, ''));
  const isTaken = [...installed, ...locals.map((each) => each.name)].some((text) => nameIn(text) === input.name);
  const name = isTaken ? `${input.name}-script` : input.name;
  const project = { name, version: '0.1.0', ...(requires && { 'requires-python': requires }), dependencies: installed };
  const pinned = deps && input.pins ? withoutLocalPackages(fs.readFileSync(path.join(deps, PINS), 'utf8')) : undefined;
  const version = deps && versionUnlessUsual(parsed, deps);
  const settings = {
    setuptools: { 'py-modules': main === 'main.py' ? ['main'] : [] },
    ...withSources(tool, locals, layout),
  };
  const files: PlanFile[] = [
    { path: 'pyproject.toml', toml: { project, tool: settings } },
    { path: main, text: code },
    ...(pinned === undefined ? [] : [{ path: PINS, text: pinned }]),
    ...(version ? [{ path: '.python-version', text: `${version}\n` }] : []),
    ...layout.files,
  ];

  const searched = imports.searched.map((folder) => layout.reach(folder) ?? folder);
  const start = (python: string): string =>
    (searched.length > 0 ? `PYTHONPATH=${quote(searched.join(':'))} ` : '') +
    quoteAll([python, ...interpreterFlags(parsed), main]);
  const places = { script: main, base: layout.home };
  // Without an environment, the script has the packages of its Python.
  if (!deps) return { files, places, command: start(namedInterpreter(parsed) ?? 'python3') };
  const needsUv = Boolean(version) || isTable(tool.uv);
  const steps = installCommands(needsUv, pinned !== undefined, locals, layout);
  return { files, places, command: [...steps, start('.venv/bin/python')].join(' && ') };
}

function nameIn(requirement: string): string {
  return normalName(/[\w.-]+/.exec(requirement)?.[0] ?? '');
}

/** pip knows nothing of `[tool.uv]`, and cannot choose a Python. */
function installCommands(needsUv: boolean, isPinned: boolean, locals: LocalPackage[], layout: Layout): string[] {
  if (needsUv && !isPinned) return ['uv sync'];
  // Without `-I`, a neighbour could stand in for `venv` or a module that it imports.
  const [create, pip] = needsUv
    ? ['uv venv --allow-existing', 'uv pip']
    : ['python3 -I -m venv .venv', '.venv/bin/pip'];
  const own = locals.flatMap(({ location, isBuilt }) => [
    ...(isBuilt || statOf(location)?.isFile() ? [] : ['-e']),
    `./${layout.reach(location)}`,
  ]);
  // Where one requirement has a hash, all must, and a folder has none.
  const lists = isPinned ? [['-r', PINS], own] : [[...own, '.']];
  return [create, ...lists.filter((words) => words.length > 0).map((words) => `${pip} install ${quoteAll(words)}`)];
}

/** The environment's version, if `python3` has another. */
function versionUnlessUsual({ env }: ParsedScript, deps: string): string | undefined {
  const version = /^version(?:_info)? *= *(\d+\.\d+)/m.exec(readText(path.join(deps, 'venv/pyvenv.cfg')) ?? '')?.[1];
  const usual = askTool(['sh', '-c', 'python3 --version || true'], { cwd: deps, env });
  return usual.includes(` ${version}.`) ? undefined : version;
}

/** `[tool]` with paths in the project, and a source for each package that was named by a `file:` URL. */
function withSources(tool: Table, locals: LocalPackage[], layout: Layout): Table {
  const relocated = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(relocated);
    if (isTable(value) && !(value instanceof Date))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, relocated(item)]));
    if (typeof value !== 'string') return value;
    const file = value.startsWith('file:') ? attempt(() => fileURLToPath(value)) : value;
    const reached = file !== undefined && path.isAbsolute(file) ? layout.reach(file) : undefined;
    return reached === undefined ? value : `./${reached}`;
  };
  if (locals.length === 0) return relocated(tool) as Table;
  const uv = isTable(tool.uv) ? tool.uv : {};
  const written = isTable(uv.sources) ? uv.sources : {};
  const unnamed = locals.filter(({ name }) => !Object.keys(written).some((key) => nameIn(key) === name));
  const added = unnamed.map(({ name, location, isBuilt }) => [
    name,
    { path: location, ...(statOf(location)?.isDirectory() && { editable: !isBuilt }) },
  ]);
  return relocated({ ...tool, uv: { ...uv, sources: { ...Object.fromEntries(added), ...written } } }) as Table;
}
