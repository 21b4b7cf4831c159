// A Cargo package, with copies of the local crates that it needs.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { readText, realPathOf } from '../../util/files.js';
import { quote, quoteAll } from '../../util/shell.js';
import { isTable, type Table } from '../../util/table.js';
import { Layout } from '../layout.js';
import { cannotEject, filesUnder } from '../own-files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { readTable } from './config.js';
import { manifestFor, type Package, packageOf } from './package.js';
import { profileOf } from './plan.js';
import { buildVariables } from './variables.js';

/** Cargo takes these in `src` for targets. */
const TARGETS: string[] = ['main.rs', 'lib.rs', 'bin'];
/** Cargo takes these in a package's folder for its own. */
const PACKAGE_NAMES: string[] = ['target', 'src', 'examples', 'tests', 'benches'];

export function rustProject(parsed: ParsedScript, input: ProjectInput): Project {
  const { settings } = parsed;
  if (settings.cargoConfig.length > 0)
    throw cannotEject(
      "a project has no place for '--config'",
      'put the settings in .cargo/config.toml beside the script',
    );
  const crate = packageOf({ ...parsed, code: input.code });
  const read = [...input.read, ...input.readByStages];
  const manifests = read.filter((file) => path.basename(file) === 'Cargo.toml');
  const crates = manifests.filter((file) => readTable(readText(file) ?? '')?.package).map((file) => path.dirname(file));
  const paths = [...read, ...crates.flatMap(filesUnder)];
  const isBeside = needsOwnFolder(crate, input);
  const layout = new Layout(
    input,
    isBeside ? { paths, nested: 'local' } : { paths, usual: 'src', nested: 'src/script', reserved: TARGETS },
  );
  const folder = isBeside ? layout.home : '.';
  const fromPackage = (file: string): string => path.relative(`/${folder}`, `/${file}`) || '.';
  const main = layout.mainFile('.rs');

  const manifest = withProjectPaths(
    manifestFor(crate, fromPackage(main)),
    (file) => layout.reach(file, folder) ?? file,
  );
  const hasOtherTargets = layout.files.some((file) =>
    PACKAGE_NAMES.includes(fromPackage(file.path).split('/')[0] as string),
  );
  if (isBeside && hasOtherTargets) Object.assign(manifest.package as Table, { autobins: false, autolib: false });
  // Inside the package's folder they would count as members of its workspace.
  const exclude = manifests.flatMap((file) => layout.reach(path.dirname(file), folder) ?? []);
  if (exclude.length > 0) manifest.workspace = { ...(manifest.workspace as Table), exclude: [...new Set(exclude)] };

  const lock = readText(path.join(input.built, '.package/Cargo.lock'));
  const env = variablesOf(parsed, crate, fromPackage(main));
  const given = [...(parsed.env.RUSTFLAGS ?? '').split(/\s+/).filter(Boolean), ...parsed.manifest.flags];
  const rustflags = given.map((flag) => layout.relocate(flag, folder));
  const config = { ...(Object.keys(env).length > 0 && { env }), ...(rustflags.length > 0 && { build: { rustflags } }) };
  const own: PlanFile[] = [
    { path: 'Cargo.toml', toml: manifest },
    ...(lock === undefined ? [] : [{ path: 'Cargo.lock', text: lock }]),
    ...(Object.keys(config).length > 0 ? [{ path: '.cargo/config.toml', toml: config }] : []),
    ...(settings.toolchain
      ? [{ path: 'rust-toolchain.toml', toml: { toolchain: { channel: settings.toolchain } } }]
      : []),
  ];
  return {
    files: [
      ...own.map((file) => ({ ...file, path: path.join(folder, file.path) })),
      { path: main, text: crate.code },
      ...layout.files,
    ],
    places: { script: main, base: layout.home },
    command: `${folder === '.' ? '' : `cd ${quote(folder)} && `}${quoteAll(cargoRun(parsed, crate))}`,
  };
}

/** Whether the build finds files from the package's folder, which then has to be the script's. */
function needsOwnFolder({ code, table }: Package, { read }: ProjectInput): boolean {
  const isFoundFromThere = (file: string): boolean => /\.(a|so|rlib)$|\/\.cargo\/config(\.toml)?$/.test(file);
  return code.includes('CARGO_MANIFEST_') || table.package.build !== false || read.some(isFoundFromThere);
}

/** The profile decides what an overflow and `debug_assert!` do. */
function cargoRun(parsed: ParsedScript, { dialect }: Package): string[] {
  const profile = profileOf(parsed, dialect);
  const chosen = { dev: [], release: ['--release'] }[profile] ?? [`--profile=${profile}`];
  return ['cargo', 'run', ...chosen, ...parsed.settings.features.map((feature) => `--features=${feature}`)];
}

/** Those of the replaced tools that the code names. */
function variablesOf(parsed: ParsedScript, crate: Package, main: string): Table {
  const used = Object.entries(buildVariables(parsed, crate)).filter(([name]) => crate.code.includes(name));
  const placed = (name: string): Table => ({
    value: /(BASE_PATH|_DIR)$/.test(name) ? path.dirname(main) : main,
    relative: true,
  });
  return Object.fromEntries(used.map(([name, value]) => [name, /_(PATH|DIR)$/.test(name) ? placed(name) : value]));
}

function withProjectPaths(table: Table, place: (file: string) => string): Table {
  const convert = ([key, value]: [string, unknown]): [string, unknown] => {
    const isPath = (key === 'path' || key === 'build') && typeof value === 'string' && path.isAbsolute(value);
    if (isPath) return [key, place(realPathOf(value) ?? value)];
    return [key, isTable(value) && !(value instanceof Date) ? withProjectPaths(value, place) : value];
  };
  return Object.fromEntries(Object.entries(table).map(convert));
}
