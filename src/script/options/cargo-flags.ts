// The words that a shebang gives to Cargo for a single-file package, and the options of polyrun that they stand for.
import path from 'node:path';
import type { ShebangOptions, TestMode } from '../../model/settings.js';
import { statOf } from '../../util/files.js';
import { type Flag, readKnownFlags } from './runner-flags.js';

const COMMANDS: Record<string, TestMode | undefined> = {
  run: undefined,
  r: undefined,
  test: 'test',
  t: 'test',
  bench: 'bench',
};

function flag(names: string, ...values: string[]): Flag {
  return { names: names.split(','), values, help: '' };
}

const FLAGS: Flag[] = [
  flag('-r,--release'),
  flag('--profile', 'NAME'),
  flag('-F,--features', 'LIST'),
  flag('--config', 'VALUE'),
  flag('--offline'),
  flag('-v,--verbose'),
  flag('-Z', 'FEATURE'),
  // These ask for what polyrun does anyway. The value of the last is the script, which the kernel adds.
  flag('-q,--quiet'),
  flag('--color', 'WHEN'),
  flag('--manifest-path'),
];

export function cargoOptions(words: string[]): ShebangOptions {
  const { given, unread } = readKnownFlags(FLAGS, words);
  const command = unread.find((word) => Object.hasOwn(COMMANDS, word));
  const goal = command === undefined ? undefined : COMMANDS[command];
  const profile = given.get('--profile')?.at(-1) ?? (given.has('--release') ? 'release' : undefined);
  const unstable = (given.get('-Z') ?? []).filter((name) => name !== 'script' && name !== 'unstable-options');
  const values = given.get('--config') ?? [];
  const isFile = (value: string): boolean => !value.includes('=') || Boolean(statOf(value)?.isFile());
  return {
    goal,
    profile,
    features: given.get('--features'),
    offline: given.has('--offline'),
    showsOutput: given.has('--verbose'),
    cargoConfig: values.map((value) => (isFile(value) ? path.resolve(value) : value)),
    reads: { workingFolder: values.some((value) => isFile(value) && !path.isAbsolute(value)) },
    ignored: [
      ...unread.filter((word) => word !== command),
      ...unstable.map((name) => `-Z${name}`),
      // Tests and benchmarks have profiles of their own.
      ...(goal ? ['--release', '--profile'].filter((name) => given.has(name)) : []),
    ],
  };
}
