// Builds a Rust script with rustc alone where Cargo would add nothing, and otherwise with Cargo.
import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, type Job, languageStep, Place, PROGRAM, runNative, type Tool } from '../../model/plan.js';
import { testModeOf } from '../../model/settings.js';
import { lockedPins } from '../lock-file.js';
import type { RecipePlan } from '../recipe.js';
import { asArgument, jobWithSource } from '../source.js';
import type { Compilation } from './cargo.js';
import { cargoBuild, packageLockOf, resolveStage } from './cargo.js';
import { type CargoConfig, readCargoConfig, shapingVariables } from './config.js';
import type { Dialect } from './dialects.js';
import { enablesFeature } from './outline.js';
import { needsCargo, packageOf } from './package.js';
import { flagsReadMore } from './reads-more.js';
import type { RustcStep } from './rustc-step.js';
import { sourceNamesOf } from './source-names.js';
import { buildVariables, cargoVariables, runVariables } from './variables.js';

const BUILT_IN_PROFILES: string[] = ['dev', 'release', 'test', 'bench'];
const INCREMENTAL_TROUBLES = 'incremental|internal compiler error|unexpectedly panicked|linking with|LLVM|signal: ';

export function planRust(parsed: ParsedScript, install: string): RecipePlan {
  const { settings, goal, manifest, env } = parsed;
  const crate = packageOf(parsed);
  const { dialect, code } = crate;
  const isNative = dialect.name === 'polyrun';
  const config = readCargoConfig(env, dialect.name === 'cargo' ? crate.base : undefined, settings.cargoConfig);
  const profile = profileOf(parsed, dialect);
  const usesCargo =
    needsCargo(crate) ||
    settings.features.length + settings.cargoConfig.length > 0 ||
    !BUILT_IN_PROFILES.includes(profile) ||
    (!isNative && config.shapesBuild);
  const packageLock = usesCargo ? packageLockOf(settings) : undefined;
  const names = sourceNamesOf(parsed, crate);
  const strips = dialect.name === 'rust-script' && profile === 'release' && !manifest.cargo?.profile;
  const compilation: Compilation = {
    crate,
    names,
    profile,
    flags: [
      `--emit=link=${inBuild(PROGRAM)},dep-info=${inBuild('.deps')}`,
      ...(strips ? ['-Cstrip=symbols'] : []),
      ...manifest.flags,
    ],
  };
  const readsConfig = usesCargo || !isNative;
  const tools: Tool[] = [
    ...(settings.toolchain ? [{ name: 'rustup', commands: ['rustup'], install, role: 'not-in-result' as const }] : []),
    { name: 'rustc', commands: [env.RUSTC || 'rustc'], install, settings: readsConfig ? config.homeFiles : undefined },
    ...(usesCargo
      ? [{ name: 'cargo', commands: ['cargo'], install, besideTool: 'rustc', role: 'not-in-result' as const }]
      : []),
  ];
  const toolchain: Job['env'] = settings.toolchain ? { RUSTUP_TOOLCHAIN: settings.toolchain } : {};
  const stages = usesCargo ? [resolveStage(parsed, crate, config, tools, toolchain)] : [];
  const isLocked = lockedPins({ stages }) !== undefined;
  const own = usesCargo ? cargoBuild(parsed, compilation, isLocked) : rustcBuild(parsed, compilation);
  const configured = dialect.name === 'cargo' ? Object.entries(config.variables) : [];
  const build = jobWithSource(names.saved, code, {
    ...own,
    alsoCalled: names.shown,
    // A procedural macro does not report that it used the script's folder.
    located: hasDebugInfo(parsed, compilation) || (usesCargo && !isNative),
    tools,
    steps: [{ kind: 'mirror', standIn: names.compiled === names.saved ? undefined : names.compiled }, ...own.steps],
    env: {
      ...own.env,
      ...buildVariables(parsed, crate),
      ...toolchain,
      // `#[bench]` is unstable; this allows it in the script's crate, on any toolchain.
      ...(testModeOf(goal) && enablesFeature(code, 'test') && { RUSTC_BOOTSTRAP: crate.bin.name.replaceAll('-', '_') }),
    },
    buildEnv: readsConfig ? shapingVariables(env, profile) : [],
    inputs: [...config.nearFiles, ...(packageLock ? [packageLock] : [])],
    outputs: [],
    incremental: canBeIncremental(parsed, compilation, config) ? { troubles: INCREMENTAL_TROUBLES } : undefined,
  });
  const applied = configured.filter(([name, { force }]) => force || env[name] === undefined);
  return {
    base: crate.base,
    stages,
    build,
    run: {
      ...runNative(PROGRAM, goal === 'bench' ? ['--bench'] : []),
      env: {
        ...Object.fromEntries(applied.map(([name, { value }]) => [name, value])),
        ...runVariables(parsed, crate),
      },
    },
    reads: { call: !isNative, variables: configured.map(([name]) => name) },
  };
}

export function profileOf({ settings, goal }: ParsedScript, dialect: Dialect): string {
  const asked = settings.debug ? 'dev' : settings.profile;
  return testModeOf(goal) ?? asked ?? (dialect.isOptimised ? 'release' : 'dev');
}

/** Not where the package has more than the script's crate, or flags may read files or ask for another way. */
function canBeIncremental({ env }: ParsedScript, { crate, flags }: Compilation, config: CargoConfig): boolean {
  const all = [...flags.slice(1), ...config.rustflags, ...(env.RUSTFLAGS ?? '').split(/\s+/)];
  const isAlone = crate.table.package.build === false && crate.table.lib === undefined;
  return isAlone && !flagsReadMore(all, env) && !all.some((flag) => /incremental|--emit|save[-_]temps/.test(flag));
}

function isOptimised(profile: string): boolean {
  return profile === 'release' || profile === 'bench';
}

/** Debug information names the script's folder. */
function hasDebugInfo({ env }: ParsedScript, { profile, flags }: Compilation): boolean {
  const asksForIt = (flag: string): boolean => flag === '-g' || flag.includes('debuginfo=');
  return !isOptimised(profile) || [...flags, ...(env.RUSTFLAGS ?? '').split(/\s+/)].some(asksForIt);
}

function rustcBuild(parsed: ParsedScript, { crate, names, profile, flags }: Compilation): Pick<Job, 'steps' | 'env'> {
  const callers = (parsed.env.RUSTFLAGS ?? '').split(/\s+/).filter(Boolean);
  const variables = cargoVariables(parsed, crate);
  const hasEdition = [...callers, ...flags].some((flag) => flag.startsWith('--edition'));
  const words = [
    Place.tool('rustc'),
    ...(hasEdition ? [] : [`--edition=${crate.table.package.edition}`]),
    `--crate-name=${variables.CARGO_CRATE_NAME}`,
    ...(isOptimised(profile) ? ['-Copt-level=3', '-Cstrip=debuginfo'] : ['-g']),
    ...(testModeOf(parsed.goal) ? ['--test'] : []),
    ...callers,
    ...flags,
  ];
  const data: RustcStep = { words, names, setsCargo: crate.dialect.name !== 'polyrun' };
  const step = languageStep('rustc', data, [...words, asArgument(names.saved)]);
  return { steps: [{ ...step, ejected: step.words }], env: variables };
}
