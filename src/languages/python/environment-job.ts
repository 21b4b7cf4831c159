// The commands that make a virtual environment or its pins: uv's where it is installed, and otherwise pip's.
import path from 'node:path';
import {
  command,
  inBuild,
  type Job,
  job,
  languageStep,
  type Pins,
  Place,
  type PlanFile,
  type Step,
} from '../../model/plan.js';
import type { Table } from '../../util/table.js';
import { compareVersions } from '../../util/versions.js';
import type { InterpreterChoice } from './interpreter.js';
import type { LocalPackages } from './local-packages.js';
import { formatPins, LIMITS, PINS, parsePins } from './pins.js';
import { PIP_INSTALLER } from './pip-installer.js';
import type { PythonSelection } from './selection.js';
import { UV_LOCK } from './uv-lock.js';
import type { UvLockStep } from './uv-lock-step.js';
import { hasProjectSettings, scriptBlock } from './uv-settings.js';
import type { Unlocked } from './verify.js';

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

const OVERRIDES = 'overrides.txt';

/** All that decides what an environment holds, but for a lock file. */
export interface Wanted extends Unlocked {
  metadata: { 'requires-python'?: string; dependencies: string[] };
  /** The requirements that uv's lock is for. */
  own: string[];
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

export interface Locking {
  pins?: Pins;
  /** The job makes pins, and installs nothing. */
  isLocking: boolean;
  upgraded: string[];
  /** Set where the lock is uv's, or is to be. */
  uvLock?: Pick<UvLockStep, 'mode' | 'options' | 'upgraded' | 'dropped' | 'base'>;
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

function creation(wanted: Wanted): string[] {
  const options = wanted.options.filter(isAboutPython);
  return ['venv', '--quiet', '--no-project', `--python=${versionOf(wanted)}`, ...options, 'venv'];
}

function pythonOption({ interpreter: { request } }: Wanted): string[] {
  return request === undefined ? [] : [`--python=${request}`];
}

/** uv keeps what it built from a folder until one of three files there changes. */
function afresh({ local }: Wanted): string[] {
  return local.map((name) => `--reinstall-package=${name}`);
}

/** The pip interface spells the options about wheels in another way. */
function pipOptions({ options }: Wanted): string[] {
  return ['--python=venv/bin/python', ...options.filter((option) => !/^--no-(binary|build-package)/.test(option))];
}

/** Without this, uv pins for the interpreter at hand and later ones. */
function oldestPython({ metadata }: Wanted): string[] {
  const bounds = [...(metadata['requires-python'] ?? '').matchAll(/(?:>=?|[~=]=)\s*(3\.\d+(?:\.\d+)?)/g)];
  const oldest = bounds
    .map(([, version = '']) => version)
    .sort(compareVersions)
    .at(-1);
  return oldest ? [`--python-version=${oldest}`] : [];
}

function uvCommands(wanted: Wanted, isProject: boolean, { pins, isLocking }: Locking): string[][] {
  const create = creation(wanted);
  const sync = ['sync', '--active', `--script=${METADATA}`, ...pythonOption(wanted), ...wanted.options];
  if (!isProject) return [create, [...sync, ...afresh(wanted)]];
  // Metadata without requirements lets uv weigh `.python-version` against `requires-python`.
  const start = wanted.interpreter.preference === undefined ? [create] : [create, sync];
  if (isLocking)
    return [...start, ['pip', 'compile', ...COMPILE, ...oldestPython(wanted), ...pipOptions(wanted), 'pyproject.toml']];
  const limits = pins
    ? [`--constraint=${PINS}`, ...(pins[PINS]?.includes(' @ git+') ? [`--override=${OVERRIDES}`] : [])]
    : [];
  return [
    ...start,
    ['pip', 'install', ...pipOptions(wanted), ...limits, ...afresh(wanted), '--requirement=pyproject.toml'],
  ];
}

/** Of an option or a key of `[tool.uv]`. */
function isAboutPython(name: string): boolean {
  return /^[\w-]*(python|pypy)/.test(name);
}

function filesOf({ metadata, own, uv, interpreter }: Wanted, isProject: boolean, hasUvLock: boolean): PlanFile[] {
  const { request, preference } = interpreter;
  const project = { name: 'polyrun-script', version: '0', ...metadata };
  const aboutPython = Object.fromEntries(Object.entries(uv).filter(([key]) => isAboutPython(key)));
  const whole = { ...metadata, ...(hasUvLock && { dependencies: own }), tool: { uv } };
  const forSync = isProject && !hasUvLock ? { ...metadata, dependencies: [] } : whole;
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

/** With these a caller would have uv pass over the lock, or refuse to write the copy. */
const LOCK_VARIABLES: Job['env'] = { UV_FROZEN: '0', UV_LOCKED: '0' };

/** The steps of uv's ways, and the arguments with which it installs. */
interface UvSteps {
  steps: Step[];
  install: string[];
}

function uvStep(words: string[], env: Job['env']): Step {
  // uv fetches no interpreter while VIRTUAL_ENV names an environment that is not there.
  return command([UV, ...words], { onlyWith: 'uv', env: words[0] === 'venv' ? { ...env, VIRTUAL_ENV: '' } : env });
}

function byUvLock(wanted: Wanted, { uvLock, isLocking }: Locking, env: Job['env']): UvSteps {
  const lock = uvLock as NonNullable<Locking['uvLock']>;
  const options = [...pythonOption(wanted), ...wanted.options];
  const step: UvLockStep = {
    ...lock,
    metadata: METADATA,
    dependencies: wanted.own,
    options: [...options.filter((option) => option !== '--compile-bytecode'), ...lock.options],
    env,
  };
  const frozen = [`--script=${METADATA}`, '--frozen'];
  const exporting = ['export', '--quiet', ...frozen, '--no-header', '--no-annotate', `--output-file=${PINS}`];
  const sync = ['sync', '--active', ...frozen, ...options, ...afresh(wanted)];
  const locking = [uvStep(creation(wanted), env), languageStep('uv-lock', step), uvStep(exporting, env)];
  if (isLocking) return { steps: locking, install: [] };
  if (wanted.extra.length === 0) return { steps: [...locking, uvStep(sync, env)], install: sync };
  const extra = [
    'pip',
    'install',
    ...pipOptions(wanted),
    `--constraint=${LIMITS}`,
    ...afresh(wanted),
    '--requirement=pyproject.toml',
  ];
  const limiting = languageStep('python-limits', wanted.replaced);
  return { steps: [...locking, uvStep(sync, env), limiting, uvStep(extra, env)], install: extra };
}

function byPins(wanted: Wanted, locking: Locking, isProject: boolean, env: Job['env']): UvSteps {
  const commands = uvCommands(wanted, isProject, locking);
  return { steps: commands.map((words) => uvStep(words, env)), install: commands.at(-1) ?? [] };
}

export function environmentJob(wanted: Wanted, locking: Locking, install: string): Job {
  const { pins = {}, isLocking, uvLock } = locking;
  const isProject = isLocking || locking.pins !== undefined || !isReadAsScript(wanted);
  // pyenv offers uv the version that `.python-version` names only where it sees that file too.
  const env: Job['env'] = wanted.interpreter.inputs.length > 0 ? { PYENV_DIR: inBuild(path.dirname(METADATA)) } : {};
  const byUv = uvLock ? byUvLock(wanted, locking, env) : byPins(wanted, locking, isProject, env);
  const isObeying = locking.pins !== undefined && !isLocking;
  const { extra, replaced, indexes, folders } = wanted;
  const steps: Step[] = [
    languageStep<PythonSelection>('python-selection', { find: uvFind(wanted) }),
    ...byUv.steps,
    command([Place.tool('python3'), '-I', 'install.py', isLocking ? 'lock' : 'install'], {
      onlyWithout: 'uv',
      env: { PIP_USER: '0' },
    }),
    languageStep<LocalPackages>('python-local-packages', { install: byUv.install, indexes, folders }),
    ...(isObeying ? [languageStep<Unlocked>('python-verify', { extra, replaced })] : []),
  ];
  const needsUv = Object.keys(wanted.uv).length > 0;
  const variables = wanted.metadata.dependencies.flatMap((text) => text.match(/(?<=\$\{)\w+(?=\})/g) ?? []);
  return job({
    files: [...filesOf(wanted, isProject, uvLock !== undefined), ...pinFiles(pins, wanted, locking)],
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
    env: { VIRTUAL_ENV: inBuild('venv'), DIST_EXTRA_CONFIG: inBuild('setuptools.cfg'), ...LOCK_VARIABLES },
    buildEnv: [...RESOLVING_VARIABLES, ...variables],
    inputs: wanted.interpreter.inputs,
    outputs: ['venv/pyvenv.cfg', 'venv/bin/python'],
  });
}

function pinFiles(pins: Pins, { replaced }: Wanted, { isLocking, upgraded }: Locking): PlanFile[] {
  if (pins[UV_LOCK] !== undefined) return [{ path: UV_LOCK, text: pins[UV_LOCK] }];
  if (pins[PINS] === undefined) return [];
  const kept = parsePins(pins[PINS]).filter(({ name }) => !upgraded.includes(name) && !replaced.includes(name));
  const file = { path: PINS, text: formatPins(kept) };
  // A constraint that names a commit conflicts with a requirement that names its branch.
  const overrides = kept.filter(({ url }) => url?.startsWith('git+'));
  return isLocking ? [file] : [file, { path: OVERRIDES, text: formatPins(overrides) }];
}
