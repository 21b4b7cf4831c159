// The two jobs of a Cargo build: one resolves a set of dependencies, and one compiles the script with them.
import path from 'node:path';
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
  type Tool,
} from '../../model/plan.js';
import type { Settings } from '../../model/settings.js';
import { readText } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';
import type { Ecosystem } from '../dependencies.js';
import { dependencyStage, type Relocking } from '../lock-file.js';
import { directCrates, PINS, RESOLVED } from './cargo-lock.js';
import type { CargoStep } from './cargo-step.js';
import type { CargoConfig } from './config.js';
import type { ManifestsStep } from './manifests.js';
import { DEPENDENCY_TABLES, manifestFor, type Package, parseCrate } from './package.js';
import type { SourceNames } from './source-names.js';

const RESOLVING_TABLES: string[] = [...DEPENDENCY_TABLES, 'target', 'features', 'patch', 'replace', 'cargo-features'];
const MANIFEST = '.package/Cargo.toml';

/** Cargo takes these two from no one but a build script. */
const RELOCATOR = `fn main() {
    for name in &["MANIFEST_DIR", "MANIFEST_PATH"] {
        println!("cargo:rerun-if-env-changed=POLYRUN_{}", name);
        println!("cargo:rustc-env=CARGO_{}={}", name, std::env::var(format!("POLYRUN_{}", name)).unwrap());
    }
}
`;

/** What the two ways of building share. */
export interface Compilation {
  crate: Package;
  names: SourceNames;
  profile: string;
  /** For the script's crate alone. */
  flags: string[];
}

function pick(table: Table, keys: string[]): Table {
  return Object.fromEntries(keys.filter((key) => key in table).map((key) => [key, table[key]]));
}

/** Cargo looks for its configuration from its working folder, which for its own scripts is theirs. */
export function workingFolder({ dialect }: Package): string {
  return dialect.name === 'cargo' ? Place.base : '/';
}

export const crates: Ecosystem = {
  nameOf: (dependency) => parseCrate(dependency).name,
  pinsIn: (folder) => ({ [PINS]: readText(path.join(folder, PINS)) ?? '' }),
};

export function configFlags({ cargoConfig }: Settings): string[] {
  return cargoConfig.map((value) => `--config=${value}`);
}

/** The lock file in `--pkg-path`, which need not exist. */
export function packageLockOf({ packageFolder }: Settings): string | undefined {
  return packageFolder && path.join(packageFolder, PINS);
}

function namesPath(table: Table): boolean {
  return typeof table.path === 'string' || Object.values(table).filter(isTable).some(namesPath);
}

export function resolveStage(
  parsed: ParsedScript,
  crate: Package,
  config: CargoConfig,
  tools: Tool[],
  env: Job['env'],
): Stage {
  const { table } = crate;
  const packageLock = readText(packageLockOf(parsed.settings) ?? '');
  const manifest = {
    package: { ...RESOLVED, ...pick(table.package, ['edition', 'rust-version', 'resolver']) },
    lib: { path: 'relocate.rs' },
    workspace: table.workspace,
    ...pick(table, RESOLVING_TABLES),
  };
  // What local packages ask for is resolved too, so their manifests are inputs.
  const local: ManifestsStep = {
    root: inBuild('Cargo.toml'),
    folders: config.replacements,
    files: config.resolvingFiles,
  };
  const hasLocal = local.folders.length > 0 || namesPath(pick(table, [...RESOLVING_TABLES, 'workspace']));
  const makeJob = (locked: Pins | undefined, isLocking: boolean, { upgraded }: Relocking): Job => {
    // Cargo keeps the pins of a package's lock that still fit, and resolves the rest.
    const pins = locked?.[PINS] ?? packageLock;
    const direct = upgraded.length > 0 ? directCrates(pins ?? '', parsed.script) : [];
    const dropped = direct.filter(({ name }) => upgraded.includes(name));
    const updated = dropped.map(({ name, version }) => `--package=${name}@${version}`);
    const action =
      pins === undefined ? ['generate-lockfile'] : ['update', ...(updated.length > 0 ? updated : ['--workspace'])];
    const words = [
      Place.tool('cargo'),
      ...action,
      '--quiet',
      `--manifest-path=${inBuild('Cargo.toml')}`,
      ...configFlags(parsed.settings),
    ];
    return job({
      files: [
        { path: 'Cargo.toml', toml: manifest },
        { path: 'relocate.rs', text: RELOCATOR },
        ...(pins === undefined ? [] : [{ path: PINS, text: pins }]),
      ],
      tools: tools.map((tool) => ({ ...tool, role: 'not-in-result' })),
      steps: [
        ...(hasLocal ? [languageStep('cargo-manifests', local)] : []),
        command(words, { cwd: workingFolder(crate), env: { RUSTC: Place.tool('rustc') } }),
        ...(locked && !isLocking ? [languageStep('cargo-verify', PINS)] : []),
      ],
      env,
      outputs: [PINS, 'relocate.rs'],
    });
  };
  const requested = pick(crate.asWritten, RESOLVING_TABLES);
  return dependencyStage(parsed, { language: 'rust', requested, blame: crate.blame, pinFiles: [PINS], job: makeJob });
}

export function cargoBuild(
  { settings }: ParsedScript,
  compilation: Compilation,
  isLocked: boolean,
): Pick<Job, 'files' | 'steps' | 'env'> {
  const { crate, names, profile, flags } = compilation;
  const manifest = manifestFor(crate, `${Place.mirror}/${names.compiled}`);
  if (crate.dialect.name === 'cargo')
    manifest.package = { ...crate.table.package, build: `${Place.stage('deps')}/relocate.rs` };
  const files: PlanFile[] = [{ path: MANIFEST, toml: manifest }];
  const words = [
    ...[Place.tool('cargo'), 'rustc', `--manifest-path=${inBuild(MANIFEST)}`, `--bin=${crate.bin.name}`],
    `--profile=${profile}`,
    ...configFlags(settings),
    ...settings.features.map((list) => `--features=${list}`),
    ...['--message-format=json-render-diagnostics', '--', ...flags],
  ];
  const own = { name: crate.name, version: String(crate.table.package.version) };
  const lock = { from: `${Place.stage('deps')}/Cargo.lock`, to: '.package/Cargo.lock', resolved: RESOLVED, own };
  const target = settings.ownTarget ? Place.script : '';
  const compilesInBase = crate.dialect.name === 'cargo';
  const step: CargoStep = { words, cwd: workingFolder(crate), names, compilesInBase, lock, target };
  return {
    files,
    steps: [languageStep('cargo', step, words), ...(isLocked ? [languageStep('cargo-verify', lock.to)] : [])],
    // It would fill the shared target folder. The script's crate has an accelerator instead.
    env: { CARGO_INCREMENTAL: '0' },
  };
}
