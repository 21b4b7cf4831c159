// A virtual environment for each set of requirements, made by uv where it is installed and otherwise by pip.
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { errorAtKey } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import {
  command,
  inBuild,
  type Job,
  job,
  languageStep,
  type Pins,
  Place,
  type PlanFile,
  type Stage,
  type Step,
} from '../../model/plan.js';
import { isLockGoal } from '../../model/settings.js';
import { readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import { blameFor, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage } from '../lock-file.js';
import { chooseInterpreter, type InterpreterChoice } from './interpreter.js';
import type { LocalPackages } from './local-packages.js';
import { PIP_INSTALLER } from './pip-installer.js';
import type { PythonSelection } from './selection.js';
import { runnerShebangOf } from './shebang.js';
import { hasProjectSettings, scriptBlock, toolTable, withProjectRoot } from './uv-settings.js';

export const PINS = 'requirements.txt';
const REQUIREMENT = /^\s*([A-Za-z0-9][\w.-]*)\s*(\[[^\]]*\])?\s*($|[<>=!~(;@][^\n\r]*$)/;
const SPECIFIER = /^(===?|[<>]=?|[!~]=)\s*[\w.*+!-]+$/;
const UV = Place.tool('uv');
/** They decide which versions uv picks. */
const RESOLVING_VARIABLES = ['PYTHON', 'RESOLUTION', 'PRERELEASE', 'EXCLUDE_NEWER', 'CONSTRAINT', 'OVERRIDE'].map(
  (name) => `UV_${name}`,
);
/** In a folder of its own, where a `.python-version` beside it does not steer pyenv. */
const METADATA = 'metadata/script.py';
const COMPILE = [
  '--quiet',
  '--universal',
  '--generate-hashes',
  '--no-header',
  '--no-annotate',
  `--output-file=${PINS}`,
];

export const pypi: Ecosystem = {
  nameOf({ text, fail }) {
    const name = REQUIREMENT.exec(text)?.[1];
    if (name === undefined) throw fail('is not a Python requirement', "write it as 'name' or 'name>=1.2'");
    return name.toLowerCase().replace(/[-_.]+/g, '-');
  },
  // What is on this machine is not pinned: it is read where the manifest says that it is.
  pinsIn: (folder) => ({
    [PINS]: (readText(path.join(folder, PINS)) ?? '').replace(/^(-e |\.|\/|\S+ @ file:).*(\n +--hash.*)*\n/gm, ''),
  }),
};

/** The versions in a lock file that `uv lock --script` wrote, as limits. */
function adoptUvLock(text: string): Pins | undefined {
  try {
    const packages = parse(text).package as
      | { name: string; version: string; source?: { registry?: string } }[]
      | undefined;
    if (!Array.isArray(packages)) return undefined;
    const single = packages.filter(
      ({ name, source }) => source?.registry && packages.filter((each) => each.name === name).length === 1,
    );
    return { 'constraints.txt': single.map(({ name, version }) => `${name}==${version}\n`).join('') };
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}

/** All that decides what an environment holds, but for a lock file. */
interface Wanted {
  metadata: { 'requires-python'?: string; dependencies: string[] };
  uv: Table;
  indexes: string[];
  /** The folders under `[tool.uv.sources]`. */
  folders: string[];
  /** The packages that the script itself takes from this machine. */
  local: string[];
  /** uv's options from the shebang. */
  options: string[];
  interpreter: InterpreterChoice;
}

/**
 * With settings to obey, uv reads the requirements as a script's metadata, as `uv run` does. Otherwise its pip interface
 * reads them as a project's: every version of uv has that, and nothing else takes pins with hashes.
 */
function isReadAsScript({ uv, options }: Wanted): boolean {
  return (Object.keys(uv).length > 0 || options.length > 0) && !hasProjectSettings(uv);
}

function versionOf({ interpreter, metadata }: Wanted): string {
  return interpreter.request ?? metadata['requires-python'] ?? 'python3';
}

/** Has uv name the interpreter that `uvCommands` would take. */
function uvFind(wanted: Wanted): string[] {
  const isPreferred = wanted.interpreter.preference !== undefined;
  const request = isPreferred ? [`--script=${METADATA}`] : ['--system', '--no-project', '--', versionOf(wanted)];
  return ['python', 'find', ...wanted.options.filter(isAboutPython), ...request];
}

function uvCommands(wanted: Wanted, isProject: boolean, pinned: string[], isLocking: boolean): string[][] {
  const { options, interpreter } = wanted;
  const version = versionOf(wanted);
  // uv keeps what it built from a folder until one of three files there changes.
  const afresh = wanted.local.map((name) => `--reinstall-package=${name}`);
  // uv fetches no interpreter while VIRTUAL_ENV names an environment that is not there.
  const create = ['venv', '--quiet', '--no-project', `--python=${version}`, ...options.filter(isAboutPython), 'venv'];
  const python = interpreter.request === undefined ? [] : [`--python=${interpreter.request}`];
  const sync = ['sync', '--active', `--script=${METADATA}`, ...python, ...options];
  if (!isProject) return [create, [...sync, ...afresh]];
  // Metadata without requirements lets uv weigh `.python-version` against `requires-python`.
  const start = interpreter.preference === undefined ? [create] : [create, sync];
  const limits = pinned.filter((name) => !isLocking || name !== PINS).map((name) => `--constraint=${name}`);
  // The pip interface spells the options about wheels in another way.
  const shared = options.filter((option) => !/^--no-(binary|build-package)/.test(option));
  const common = ['--python=venv/bin/python', ...shared, ...limits];
  if (isLocking) return [...start, ['pip', 'compile', ...COMPILE, ...common, 'pyproject.toml']];
  return [...start, ['pip', 'install', ...common, ...afresh, '--requirement=pyproject.toml']];
}

/** Of an option or a key of `[tool.uv]`. */
function isAboutPython(name: string): boolean {
  return /^[\w-]*(python|pypy)/.test(name);
}

function filesOf({ metadata, uv, interpreter }: Wanted, isProject: boolean): PlanFile[] {
  const { request, preference } = interpreter;
  const project = { name: 'polyrun-script', version: '0', ...metadata };
  const aboutPython = Object.fromEntries(Object.entries(uv).filter(([key]) => isAboutPython(key)));
  const forSync = isProject ? { ...metadata, dependencies: [] } : { ...metadata, tool: { uv } };
  // Its own workspace, so that uv looks at no project above the cache.
  const tool = { uv: { ...(isProject ? uv : aboutPython), workspace: {} } };
  return [
    { path: METADATA, text: scriptBlock(forSync) },
    ...(preference === undefined ? [] : [{ path: 'metadata/.python-version', text: preference }]),
    { path: 'pyproject.toml', toml: { project, tool } },
    { path: 'project.json', json: { ...project, python: request ?? preference?.trim() } },
    { path: 'install.py', text: PIP_INSTALLER },
    // Otherwise setuptools keeps what it copied from a local package until a file's time is later.
    { path: 'setuptools.cfg', text: '[build]\nforce = 1\n' },
  ];
}

function environmentJob(wanted: Wanted, install: string, pins: Pins | undefined, isLocking: boolean): Job {
  const pinned = [PINS, 'constraints.txt'].filter((name) => pins?.[name] !== undefined);
  const isProject = isLocking || pinned.length > 0 || !isReadAsScript(wanted);
  const byUv = uvCommands(wanted, isProject, pinned, isLocking);
  // pyenv offers uv the version that `.python-version` names only where it sees that file too.
  const env: Job['env'] = wanted.interpreter.inputs.length > 0 ? { PYENV_DIR: inBuild(path.dirname(METADATA)) } : {};
  const steps: Step[] = [
    languageStep<PythonSelection>('python-selection', { find: uvFind(wanted) }),
    ...byUv.map((words) =>
      command([UV, ...words], { onlyWith: 'uv', env: words[0] === 'venv' ? { ...env, VIRTUAL_ENV: '' } : env }),
    ),
    command([Place.tool('python3'), '-I', 'install.py', isLocking ? 'lock' : 'install'], {
      onlyWithout: 'uv',
      env: { PIP_USER: '0' },
    }),
    languageStep<LocalPackages>('python-local-packages', {
      install: byUv.at(-1) ?? [],
      indexes: wanted.indexes,
      folders: wanted.folders,
    }),
  ];
  const needsUv = Object.keys(wanted.uv).length > 0;
  const variables = wanted.metadata.dependencies.flatMap((text) => text.match(/(?<=\$\{)\w+(?=\})/g) ?? []);
  return job({
    files: [...filesOf(wanted, isProject), ...pinned.map((name) => ({ path: name, text: pins?.[name] as string }))],
    tools: [
      {
        name: 'uv',
        commands: ['uv'],
        role: 'not-in-result',
        install: needsUv ? 'uv, since pip cannot honour [tool.uv]: https://docs.astral.sh/uv' : undefined,
      },
      { name: 'python3', commands: ['python3'], install, unless: 'uv' },
    ],
    steps,
    env: { VIRTUAL_ENV: inBuild('venv'), DIST_EXTRA_CONFIG: inBuild('setuptools.cfg') },
    buildEnv: [...RESOLVING_VARIABLES, ...variables],
    inputs: wanted.interpreter.inputs,
    outputs: ['venv/pyvenv.cfg', 'venv/bin/python'],
  });
}

/** `extra` is what the test runner needs. Like the packages of a shebang's `--with`, no lock file has it. */
export function environmentStage(
  parsed: ParsedScript,
  extra: string[],
  install: string,
): { stage: Stage; absent: string[] } {
  const dependencies = dependenciesOf(parsed);
  const blame = blameFor(dependencies, pypi);
  const { requires, tool: written } = parsed.manifest.python ?? {};
  if (
    requires !== undefined &&
    !requires
      .replace(/,\s*$/, '')
      .split(',')
      .every((each) => SPECIFIER.test(each.trim()))
  )
    throw errorAtKey(['requires-python'], `'${requires}' is not a version specifier`, 'write it as ">=3.10"');
  const runner = runnerShebangOf(parsed);
  const added = dependencies.filter(({ text, key }) => !key && runner?.deps.includes(text));
  const own = dependencies.filter((each) => !added.includes(each));
  // A version in `--with` wins over the block's, as it does under uv.
  const replaced = new Set(added.filter(({ text }) => /[<>=@]/.test(text)).map(pypi.nameOf));
  const used = isLockGoal(parsed.goal) ? own : [...own.filter((each) => !replaced.has(pypi.nameOf(each))), ...added];
  const texts = used.map(({ text }) => withProjectRoot(text.trim(), parsed.base)).sort();
  const { tool, indexes, folders } = toolTable(parsed);
  const byUrl = used.filter(({ text }) => /@\s*file:/.test(text)).map(pypi.nameOf);
  const wanted: Wanted = {
    metadata: { ...(requires && { 'requires-python': requires }), dependencies: [...texts, ...extra] },
    uv: (tool.uv ?? {}) as Table,
    indexes,
    folders: Object.values(folders),
    local: [...Object.keys(folders), ...byUrl].sort(),
    options: runner?.installOptions ?? [],
    interpreter: chooseInterpreter(parsed),
  };
  const stage = dependencyStage(parsed, {
    language: 'python',
    requested: {
      dependencies: own.map(({ text }) => text.trim()).sort(),
      'requires-python': requires,
      uv: written?.uv,
    },
    blame,
    pinFiles: [PINS],
    job: (pins, isLocking) => environmentJob(wanted, install, pins, isLocking),
    adopt: adoptUvLock,
  });
  return { stage: { ...stage, followsPath: true }, absent: wanted.interpreter.absent };
}
