// Cargo's own configuration, as far as a script's Plan depends on it.
import os from 'node:os';
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { foldersUpFrom, readText } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';

const SHAPING_VARIABLE = /^CARGO_(PROFILE_|\w*(RUSTFLAGS|LINKER)$)/;
/** The settings of a profile that change what a program does. */
const PROFILE_KEYS: string[] = ['OPT_LEVEL', 'DEBUG', 'DEBUG_ASSERTIONS', 'OVERFLOW_CHECKS', 'PANIC'];
const NAMES: string[] = ['config.toml', 'config'];

export interface CargoConfig {
  /** Those in Cargo's home and those above the script or given to `--config`, whether or not they exist. */
  homeFiles: string[];
  nearFiles: string[];
  /** Whether any setting could change what rustc makes. */
  shapesBuild: boolean;
  /** Every flag that any setting or variable may give to rustc. */
  rustflags: string[];
  /** The folders of the packages that `[patch]` and `paths` put in the place of others. */
  replacements: string[];
  /** The files whose settings change how dependencies are resolved. */
  resolvingFiles: string[];
  /** The `[env]` table. */
  variables: Record<string, { value: string; force: boolean }>;
}

/** The variables that set how Cargo builds: the usual ones, and any other that is set now. */
export function shapingVariables(env: NodeJS.ProcessEnv, profile: string): string[] {
  const prefix = `CARGO_PROFILE_${profile.toUpperCase().replaceAll('-', '_')}`;
  const usual = ['CARGO_ENCODED_RUSTFLAGS', 'CARGO_BUILD_RUSTFLAGS', ...PROFILE_KEYS.map((key) => `${prefix}_${key}`)];
  const others = Object.keys(env).filter((name) => SHAPING_VARIABLE.test(name) && !usual.includes(name));
  return [...usual, ...others.sort()];
}

function cargoHome(env: NodeJS.ProcessEnv): string {
  return path.resolve(env.CARGO_HOME || path.join(os.homedir(), '.cargo'));
}

/** `from` is the folder at which the search starts, if there is to be one. `given` are the values of `--config`. */
export function readCargoConfig(
  env: NodeJS.ProcessEnv,
  from: string | undefined,
  given: readonly string[],
): CargoConfig {
  const homeFiles = NAMES.map((name) => path.join(cargoHome(env), name));
  const nearFiles = (from ? foldersUpFrom(from) : []).flatMap((folder) =>
    NAMES.map((name) => path.join(folder, '.cargo', name)),
  );
  const config: CargoConfig = {
    homeFiles,
    nearFiles: [...nearFiles, ...given.filter((value) => path.isAbsolute(value))],
    shapesBuild: Object.keys(env).some((name) => SHAPING_VARIABLE.test(name)),
    rustflags: Object.entries(env)
      .filter(([name]) => /^(CARGO_\w+_)?RUSTFLAGS$/.test(name))
      .flatMap(([name, value = '']) => value.split(name.includes('_ENCODED_') ? '\x1f' : /\s+/)),
    replacements: [],
    resolvingFiles: [],
    variables: {},
  };
  const sources = [...[...nearFiles, ...homeFiles].reverse(), ...given];
  for (const { source, table } of sources.flatMap((each) => withIncluded(each, []))) {
    const isFile = path.isAbsolute(source);
    if (!sources.includes(source)) config.nearFiles.push(source);
    if (isFile && ['patch', 'paths'].some((name) => table?.[name])) config.resolvingFiles.push(source);
    config.replacements.push(...replacementsIn(table ?? {}, isFile ? path.resolve(source, '../..') : (from ?? '/')));
    config.rustflags.push(...rustflagsIn(table ?? {}));
    config.shapesBuild ||= !table || ['build', 'env', 'profile', 'target'].some((name) => name in table);
    for (const [name, setting] of Object.entries(table?.env ?? {})) {
      const { value, force, relative }: Table = isTable(setting) ? setting : { value: setting };
      config.variables[name] = {
        value: relative ? path.resolve(isFile ? `${source}/../..` : '.', String(value)) : String(value),
        force: force === true,
      };
    }
  }
  return config;
}

/** A file's own settings win over those that it includes. Cargo reports a cycle. */
function withIncluded(source: string, above: string[]): { source: string; table: Table | undefined }[] {
  if (above.includes(source)) return [];
  const isFile = path.isAbsolute(source);
  const table = readTable(isFile ? (readText(source) ?? '') : source);
  const names = [table?.include ?? []].flat().map((each) => String(isTable(each) ? each.path : each));
  const files = names.map((name) => path.resolve(isFile ? path.dirname(source) : '.', name));
  return [...files.flatMap((file) => withIncluded(file, [...above, source])), { source, table }];
}

export function tablesIn(value: unknown): Table[] {
  return isTable(value) ? Object.values(value).filter(isTable) : [];
}

/** `table` is a manifest or a configuration, whose relative paths start at `folder`. */
export function replacementsIn(table: Table, folder: string): string[] {
  const packages = [...tablesIn(table.patch).flatMap(tablesIn), ...tablesIn(table.replace)];
  const names = [...packages.map((each) => each.path), ...[table.paths].flat()];
  return names.filter((name) => typeof name === 'string').map((name) => path.resolve(folder, name));
}

function rustflagsIn(table: Table): string[] {
  return [table.build, ...tablesIn(table.target)].filter(isTable).flatMap(({ rustflags = [] }) => {
    return Array.isArray(rustflags) ? rustflags.map(String) : String(rustflags).split(/\s+/);
  });
}

/** Undefined for broken TOML, which Cargo will describe. */
export function readTable(text: string): Table | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}
