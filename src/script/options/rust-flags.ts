// The flags of rust-script, cargo-script and cargo-eval, and the options of polyrun that they stand for.
import path from 'node:path';
import { parseCrate } from '../../languages/rust/package.js';
import { usageError } from '../../model/errors.js';
import { wrapperFrom } from '../../model/run-options.js';
import type { Runner } from '../../model/runner.js';
import type { Goal, Options } from '../../model/settings.js';
import { type Flag, type Flags, HELP_AND_VERSION } from './runner-flags.js';

/** The word with which Cargo calls each subcommand. */
export const SUBCOMMANDS: Record<string, string> = { 'cargo-script': 'script', 'cargo-eval': 'eval' };

const SNIPPET: string[] = ['--expr', '--loop'];
const BUILDING: string[] = ['--debug', '--force', '--test', '--bench'];

const COMMON: Flag[] = [
  { names: ['-e', '--expr'], help: 'SCRIPT is an expression to print', excludes: ['--loop'] },
  { names: ['-l', '--loop'], help: 'SCRIPT is a closure to call for each line of input' },
  { names: ['--count'], help: "Also pass the line's number", needs: ['--loop'] },
  { names: ['-d', '--dep'], values: ['SPEC'], help: 'Add a dependency: name, name=version or name={...}' },
  { names: ['-u', '--unstable-feature'], values: ['FEATURE...'], help: 'Add #![feature(FEATURE)]', needs: SNIPPET },
  { names: ['--debug'], help: 'Build without optimisation' },
  { names: ['--test'], help: "Run the script's tests", excludes: ['--bench', '--debug', '--force'] },
  { names: ['--bench'], help: "Run the script's benchmarks", excludes: ['--debug', '--force'] },
  {
    names: ['--pkg-path'],
    values: ['DIR'],
    help: 'Write the Cargo package here',
    excludes: ['--clear-cache', '--force'],
  },
  { names: ['--clear-cache'], help: 'Remove every Rust build from the cache' },
  ...HELP_AND_VERSION,
];
const EXTERNS: Flag[] = [
  { names: ['-x', '--extern'], values: ['NAME...'], help: 'Add #[macro_use] extern crate NAME', needs: SNIPPET },
  { names: ['-D', '--dep-extern'], values: ['SPEC...'], help: 'Both --dep and --extern', needs: SNIPPET },
];
const TEMPLATE: Flag = {
  names: ['-t', '--template'],
  values: ['NAME'],
  help: "The expression's template",
  needs: ['--expr'],
};
const CARGO_SUBCOMMAND: Flag[] = [
  TEMPLATE,
  { names: ['--features'], values: ['LIST'], help: 'Cargo features to turn on' },
  { names: ['--force'], help: 'Build even if the cache has it' },
  { names: ['--build-only'], help: 'Build without running' },
  { names: ['--gen-pkg-only'], help: 'Only write the Cargo package', excludes: [...BUILDING, '--build-only'] },
  { names: ['--use-shared-binary-cache'], values: ['yes|no'], help: 'Share compiled dependencies with other scripts' },
];

export const RUST_FLAGS: Partial<Record<Runner, Flag[]>> = {
  'rust-script': [
    ...EXTERNS,
    { ...TEMPLATE, names: ['--template'] },
    {
      names: ['-t', '--toolchain-version', '--toolchain'],
      values: ['NAME'],
      help: 'The rustup toolchain',
      excludes: ['--bench'],
    },
    { names: ['-f', '--force'], help: 'Build even if the cache has it' },
    { names: ['-p', '--package'], help: 'Write the Cargo package and print its folder', excludes: BUILDING },
    { names: ['-b', '--base-path'], values: ['DIR'], help: 'The folder that relative paths start from' },
    { names: ['-c', '--cargo-output'], help: "Show the build's output" },
    { names: ['-w', '--wrapper'], values: ['COMMAND'], help: 'Run the program through this command' },
    { names: ['--install-file-association'], help: 'Windows only' },
    { names: ['--uninstall-file-association'], help: 'Windows only' },
    ...COMMON,
  ],
  'cargo-script': [
    ...EXTERNS,
    ...CARGO_SUBCOMMAND,
    { names: ['--migrate-data'], values: ['dry-run|for-real'], help: 'There is nothing to migrate' },
    ...COMMON,
  ],
  'cargo-eval': [...CARGO_SUBCOMMAND, ...COMMON],
};

function crateOf(text: string): { name: string; value: unknown } {
  return parseCrate({ text, fail: (problem, hint) => usageError(`the dependency '${text}' ${problem}`, hint) });
}

function dependencies(runner: Runner, given: Flags['given']): string[] {
  const specs = [...(given.get('--dep') ?? []), ...(given.get('--dep-extern') ?? [])];
  const seen = new Map<string, string>();
  for (const { name, value } of specs.map(crateOf)) {
    const isRefused = seen.has(name) && (runner === 'rust-script' || seen.get(name) !== JSON.stringify(value));
    if (isRefused) throw usageError(`the dependency '${name}' is given twice`);
    seen.set(name, JSON.stringify(value));
  }
  return specs;
}

export function goalFrom(given: Flags['given']): Goal {
  if (given.has('--test')) return 'test';
  return given.has('--bench') ? 'bench' : 'run';
}

export function optionsFrom(runner: Runner, given: Flags['given']): Options {
  const last = (name: string): string | undefined => given.get(name)?.at(-1);
  const [shared, base, wrapper, folder] = ['--use-shared-binary-cache', '--base-path', '--wrapper', '--pkg-path'].map(
    last,
  );
  if (shared !== undefined && shared !== 'yes' && shared !== 'no')
    throw usageError('--use-shared-binary-cache takes yes or no');
  const wrapping = wrapperFrom(wrapper);
  return {
    runner,
    lang: 'rust',
    deps: dependencies(runner, given),
    debug: given.has('--debug'),
    rebuild: given.has('--force') ? 'all' : undefined,
    features: given.get('--features'),
    toolchain: last('--toolchain'),
    showsOutput: given.has('--cargo-output'),
    base: base === undefined ? undefined : path.resolve(base),
    wrapper: goalFrom(given) === 'run' ? wrapping : undefined,
    packageFolder: folder === undefined ? undefined : path.resolve(folder),
    ownTarget: shared === 'no',
  };
}

/** The lines that `-u`, `-x` and `-D` put before a snippet. */
export function preludeFrom(given: Flags['given']): string {
  const crates = [
    ...(given.get('--extern') ?? []),
    ...(given.get('--dep-extern') ?? []).map((spec) => crateOf(spec).name),
  ];
  const lines = [
    ...(given.get('--unstable-feature') ?? []).map((feature) => `#![feature(${feature})]\n`).sort(),
    ...crates.map((name) => `#[macro_use] extern crate ${name.replaceAll('-', '_')};\n`).sort(),
  ];
  return [...new Set(lines)].join('');
}
