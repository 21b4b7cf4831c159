import path from 'node:path';
import { parse } from 'smol-toml';
import { type JobContext, runProcess, writeFiles } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import type { Script } from '../../model/script.js';
import { readText } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';
import type { NewestQuery, NewestVersions, Versions } from '../versions.js';
import { configFlags, workingFolder } from './cargo.js';
import { directCrates, PINS, RESOLVED } from './cargo-lock.js';
import { packageOf } from './package.js';

function inStage(folder: string, wanted: string, script: Script): string[] {
  const crates = directCrates(readText(path.join(folder, PINS)) ?? '', script);
  return crates.filter(({ name }) => name === wanted).map(({ version }) => version);
}

/** The registry that the manifest names for a crate, in any of its tables. */
function registryOf(crate: string, table: Table): string | undefined {
  for (const [key, value] of Object.entries(table)) {
    if (!isTable(value)) continue;
    const registry = (value.package ?? key) === crate ? value.registry : registryOf(crate, value);
    if (typeof registry === 'string') return registry;
  }
  return undefined;
}

/** As `cargo add` picks it, which heeds `rust-version`. */
async function newest({ names }: NewestQuery, context: JobContext): Promise<NewestVersions> {
  const { work, places, settings } = context;
  const crate = packageOf(context);
  const file = path.join(work, 'Cargo.toml');
  const facts = { ...RESOLVED, 'rust-version': crate.table.package['rust-version'] };
  const manifest = { package: facts, lib: { path: 'lib.rs' }, workspace: {} };
  await writeFiles(
    [
      { path: 'Cargo.toml', toml: manifest },
      { path: 'lib.rs', text: '' },
    ],
    work,
    {},
  );
  const add = [
    places[Place.tool('cargo')] as string,
    'add',
    '--quiet',
    `--manifest-path=${file}`,
    ...configFlags(settings),
  ];
  const cwd = workingFolder(crate).replace(Place.base, () => crate.base);
  for (const registry of new Set(names.map((name) => registryOf(name, crate.table)))) {
    const own = names.filter((name) => registryOf(name, crate.table) === registry);
    const words = [...add, ...(registry ? [`--registry=${registry}`] : []), '--', ...own];
    await runProcess(context, words, { cwd, env: { RUSTC: places[Place.tool('rustc')] } });
  }
  const added = Object.entries(parse(readText(file) ?? '').dependencies ?? {});
  return Object.fromEntries(added.map(([name, value]) => [name, isTable(value) ? value.version : value]));
}

export const versions: Versions = { inStage, newest };
