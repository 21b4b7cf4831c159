// A virtual environment for each set of requirements.
import path from 'node:path';
import { errorAtKey } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Job, Pins, Stage } from '../../model/plan.js';
import { isLockGoal } from '../../model/settings.js';
import { readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage, type Relocking } from '../lock-file.js';
import { environmentJob, type Locking, type Wanted } from './environment-job.js';
import { chooseInterpreter } from './interpreter.js';
import { normalName, PINS, withoutLocalPackages } from './pins.js';
import { runnerShebangOf } from './shebang.js';
import {
  formatPipLock,
  hashesOf,
  hasRelativePaths,
  headOf,
  parseUvLock,
  readUvLock,
  UV_LOCK,
  type UvLock,
} from './uv-lock.js';
import { hasProjectSettings, toolTable, withProjectRoot } from './uv-settings.js';

const REQUIREMENT = /^\s*([A-Za-z0-9][\w.-]*)\s*(\[[^\]]*\])?\s*($|[<>=!~(;@][^\n\r]*$)/;
const SPECIFIER = /^(===?|[<>]=?|[!~]=)\s*[\w.*+!-]+$/;
/** The options that a lock records, by the names that uv takes them under. With others it would resolve afresh. */
const RECORDED_OPTIONS: Record<string, string[]> = {
  resolution: ['resolution-mode'],
  prerelease: ['prerelease-mode'],
  'fork-strategy': ['fork-strategy'],
  'exclude-newer': ['exclude-newer-span', 'exclude-newer'],
};
/** A change of one of these has uv pass over the locked versions. */
const MODES = ['resolution', 'fork-strategy'];

export const pypi: Ecosystem = {
  nameOf({ text, fail }) {
    const name = REQUIREMENT.exec(text)?.[1];
    if (name === undefined) throw fail('is not a Python requirement', "write it as 'name' or 'name>=1.2'");
    return normalName(name);
  },
  pinsIn(folder): Pins {
    const lock = readText(path.join(folder, UV_LOCK));
    if (lock !== undefined) return { [UV_LOCK]: lock };
    return { [PINS]: withoutLocalPackages(readText(path.join(folder, PINS)) ?? '') };
  },
  hashesIn: ({ [UV_LOCK]: lock }, script) => (lock === undefined ? new Map() : hashesOf(parseUvLock(lock, script))),
  sharedLock(set, parsed) {
    return set.pins[UV_LOCK] ?? (isReadByUv(parsed) ? formatPipLock(set, parsed.manifest.python?.requires) : undefined);
  },
};

/** Whether `uv run` takes the script's block, and so its lock file. */
function isReadByUv({ manifest, script }: ParsedScript): boolean {
  return (
    manifest.format === 'pep-723' && !script.section && !hasProjectSettings((manifest.python?.tool?.uv ?? {}) as Table)
  );
}

function requireSpecifier(requires: string | undefined): void {
  const specifiers = requires?.replace(/,\s*$/, '').split(',') ?? [];
  if (!specifiers.every((each) => SPECIFIER.test(each.trim())))
    throw errorAtKey(['requires-python'], `'${requires}' is not a version specifier`, 'write it as ">=3.10"');
}

/** The newest versions are not those that a script which prefers the lowest would get. */
function optionsOf(parsed: ParsedScript): string[] {
  const { goal, manifest } = parsed;
  const given = runnerShebangOf(parsed)?.installOptions ?? [];
  const others = given.filter((option) => !option.startsWith('--resolution='));
  const hasOwnMode = others.length < given.length || (manifest.python?.tool?.uv as Table | undefined)?.resolution;
  return typeof goal === 'object' && goal.seeksNewest && hasOwnMode ? [...others, '--resolution=highest'] : given;
}

/** `own` is what the lock file is for. A version in `added` wins over that of `own`, as in uv's `--with`. */
function wantedBy(
  parsed: ParsedScript,
  own: Dependency[],
  added: Dependency[],
  extra: string[],
  hasUvLock: boolean,
): Wanted {
  const requires = parsed.manifest.python?.requires;
  const others = isLockGoal(parsed.goal) ? [] : added;
  const replaced = others.filter(({ text }) => /[<>=@]/.test(text)).map(pypi.nameOf);
  const used = [...own.filter((each) => !replaced.includes(pypi.nameOf(each))), ...others];
  const textsOf = (list: Dependency[]): string[] =>
    list.map(({ text }) => withProjectRoot(text.trim(), parsed.base)).sort();
  const { tool, indexes, folders } = toolTable(parsed, !hasUvLock);
  const byUrl = used.filter(({ text }) => /@\s*file:/.test(text)).map(pypi.nameOf);
  return {
    metadata: { ...(requires && { 'requires-python': requires }), dependencies: [...textsOf(used), ...extra] },
    own: textsOf(own),
    extra: [...textsOf(others), ...extra],
    replaced,
    uv: (tool.uv ?? {}) as Table,
    indexes,
    folders: Object.values(folders),
    local: [...Object.keys(folders), ...byUrl].sort(),
    options: optionsOf(parsed),
    interpreter: chooseInterpreter(parsed),
  };
}

function isStated(name: string, { uv, options }: Wanted): boolean {
  return uv[name] !== undefined || options.some((option) => option.startsWith(`--${name}=`));
}

/** Those that `uv lock` was given on its command line, since neither the block nor the shebang has them. */
function recordedOptions({ options = {} }: UvLock, wanted: Wanted): string[] {
  return Object.entries(RECORDED_OPTIONS).flatMap(([name, keys]) => {
    const value = keys.map((key) => options[key]).find(Boolean) ?? (name === 'resolution' ? 'highest' : undefined);
    return typeof value === 'string' && !isStated(name, wanted) ? [`--${name}=${value}`] : [];
  });
}

/** A pinned commit holds only for the URL that it was resolved from. */
function withNewUrls(dependencies: Dependency[], { requested }: Relocking): string[] {
  const before = (requested as { dependencies?: string[] } | undefined)?.dependencies;
  const isNew = ({ text }: Dependency): boolean => text.includes('@') && before?.includes(text.trim()) === false;
  return dependencies.filter(isNew).map(pypi.nameOf);
}

/** uv's lock has the block's requirements and no others. */
function uvLockJob(parsed: ParsedScript, extra: string[], locking: Locking, install: string): Job {
  const dependencies = dependenciesOf(parsed);
  const [own, added] = [dependencies.filter(({ key }) => key), dependencies.filter(({ key }) => !key)];
  const wanted = wantedBy(parsed, own, added, extra, true);
  const text = locking.pins?.[UV_LOCK];
  const head = text === undefined || locking.isLocking ? undefined : headOf(text, parsed.script);
  // Where the block has none, uv took the Python of the machine that locked.
  if (head) wanted.metadata['requires-python'] ??= head['requires-python'];
  const obeying = parsed.goal === 'check-lock' ? 'check' : 'obey';
  const uvLock: Locking['uvLock'] = {
    mode: locking.isLocking ? 'update' : obeying,
    options: head ? recordedOptions(head, wanted) : [],
    upgraded: locking.upgraded,
    dropped: locking.isLocking
      ? MODES.flatMap((name) => (isStated(name, wanted) ? [] : (RECORDED_OPTIONS[name] ?? [])))
      : [],
    base: hasRelativePaths(text ?? '') ? parsed.base : undefined,
  };
  return environmentJob(wanted, { ...locking, uvLock }, install);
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
  requireSpecifier(requires);
  const runner = runnerShebangOf(parsed);
  const added = dependencies.filter(({ text, key }) => !key && runner?.deps.includes(text));
  const own = dependencies.filter((each) => !added.includes(each));
  const makeJob = (pins: Pins | undefined, isLocking: boolean, relocking: Relocking): Job => {
    const locking = { pins, isLocking, upgraded: [...relocking.upgraded, ...withNewUrls(own, relocking)] };
    if (pins?.[UV_LOCK] !== undefined || (isLocking && isReadByUv(parsed)))
      return uvLockJob(parsed, extra, locking, install);
    return environmentJob(wantedBy(parsed, own, added, extra, false), locking, install);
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
    job: makeJob,
    readShared: (text) => readUvLock(text, parsed.script, parsed.goal === 'lock-afresh'),
  });
  return { stage: { ...stage, followsPath: true }, absent: chooseInterpreter(parsed).absent };
}
