// The options of a replaced tool in a shebang, as its shim would read them if the script were executed.
import path from 'node:path';
import { lookForToolchain } from '../../languages/rust/rustup.js';
import type { Runner } from '../../model/runner.js';
import { type ShebangOptions, testModeOf } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';
import { ALIESCE_FLAGS, sectionOptionsFrom } from './aliesce-flags.js';
import { cargoOptions } from './cargo-flags.js';
import { JBANG_FLAGS, jbangOptions } from './jbang-flags.js';
import { type Flags, readKnownFlags } from './runner-flags.js';
import { goalFrom, optionsFrom, RUST_FLAGS, SUBCOMMANDS } from './rust-flags.js';

const FOLDER_FLAGS: string[] = ['--base-path', '--pkg-path'];
/** The others ask for something else than a run of this file, or force a build, which no shebang may. */
const RUST_HONOURED: string[] = [
  ...['--dep', '--debug', '--features', '--toolchain', '--test', '--bench'],
  ...['--wrapper', '--cargo-output', '--use-shared-binary-cache', ...FOLDER_FLAGS],
];
const ALIESCE_HONOURED: string[] = ['--only', '--dest', '--list', '--var'];

/** Nothing here is refused for being unknown: the script may have been written for another release of the tool. */
export function runnerOptions(runner: Runner, { name, words }: Shebang): ShebangOptions {
  // Only env can say what a variable stands for.
  if (runner === 'scriptisto' || runner === 'gorun' || words.some((word) => word.includes('${')))
    return { ignored: words };
  if (runner === 'jbang') {
    const { given, unread } = readKnownFlags(JBANG_FLAGS, words);
    return { ...jbangOptions(given), ignored: unread.filter((word) => word !== 'run') };
  }
  if (runner === 'aliesce') {
    const { given, unread } = readKnownFlags(ALIESCE_FLAGS, words);
    return { sections: sectionOptionsFrom(given), ignored: [...unread, ...namesOutside(ALIESCE_HONOURED, given)] };
  }
  const choice = name === 'cargo' && words[0]?.startsWith('+') ? words[0] : undefined;
  const rest = choice ? words.slice(1) : words;
  const options = runner === 'cargo' ? cargoOptions(rest) : rustToolOptions(runner, rest);
  return withToolchain(options, choice);
}

function namesOutside(honoured: string[], given: Flags['given']): string[] {
  return [...given.keys()].filter((name) => !honoured.includes(name));
}

function rustToolOptions(runner: Runner, words: string[]): ShebangOptions {
  const { given, unread } = readKnownFlags(RUST_FLAGS[runner] ?? [], words);
  const honoured = new Map([...given].filter(([name]) => RUST_HONOURED.includes(name)));
  const folders = FOLDER_FLAGS.flatMap((name) => given.get(name) ?? []);
  return {
    ...optionsFrom(runner, honoured),
    goal: testModeOf(goalFrom(given)),
    reads: { workingFolder: folders.some((folder) => !path.isAbsolute(folder)) },
    ignored: [...unread.filter((word) => word !== SUBCOMMANDS[runner]), ...namesOutside(RUST_HONOURED, given)],
  };
}

/** Many scripts name nightly only because their runner needs it, so the usual toolchain stands in for a missing one. */
function withToolchain(options: ShebangOptions, choice: string | undefined): ShebangOptions {
  const toolchain = options.toolchain ?? choice?.slice(1);
  if (!toolchain) return options;
  const { isInstalled, absent } = lookForToolchain(toolchain);
  if (isInstalled) return { ...options, toolchain };
  const ignored = [choice ?? `--toolchain ${toolchain}`, ...(options.ignored ?? [])];
  return { ...options, toolchain: undefined, ignored, reads: { ...options.reads, absent } };
}
