// Cargo's own configuration, as far as a script's Plan depends on it.
import os from 'node:os';
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { foldersUpFrom, readText } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';

export const CARGO_VARIABLES: string[] = ['CARGO_ENCODED_RUSTFLAGS', 'CARGO_BUILD_RUSTFLAGS'];
const NAMES: string[] = ['config.toml', 'config'];

export interface CargoConfig {
  /** Those in Cargo's home and those above the script or given to `--config`, whether or not they exist. */
  homeFiles: string[];
  nearFiles: string[];
  /** Whether any setting could change what rustc makes. */
  shapesBuild: boolean;
  /** The `[env]` table. */
  variables: Record<string, { value: string; force: boolean }>;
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
    shapesBuild: Object.keys(env).some((name) => /^CARGO_(PROFILE_|\w*(RUSTFLAGS|LINKER)$)/.test(name)),
    variables: {},
  };
  for (const source of [...[...nearFiles, ...homeFiles].reverse(), ...given]) {
    const isFile = path.isAbsolute(source);
    const table = readTable(isFile ? (readText(source) ?? '') : source);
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

/** Undefined for broken TOML, which Cargo will describe. */
function readTable(text: string): Table | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}
