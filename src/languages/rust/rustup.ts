// Looks behind rustup's stubs.
import os from 'node:os';
import path from 'node:path';
import { findOnPath, isExecutableFile, namesIn, readText, statOf } from '../../util/files.js';
import { quote } from '../../util/shell.js';
import type { VersionManager } from '../recipe.js';

/** The end of an installed toolchain's name. A channel or date before it has no such word. */
const HOST = /-(?!beta)[a-z]\w*(-\w+){2,3}$/;

function rustupHome(): string {
  return process.env.RUSTUP_HOME || path.join(os.homedir(), '.rustup');
}

/** Asking rustup could start a download. `absent` are the paths at which the toolchain would appear. */
export function lookForToolchain(name: string): { isInstalled: boolean; absent: string[] } {
  const folder = path.join(rustupHome(), 'toolchains');
  const hosts = new Set(['', ...namesIn(folder).flatMap((each) => HOST.exec(each)?.[0] ?? [])]);
  const places = [...hosts].map((host) => path.resolve(folder, name + host));
  const absent = places.filter((place) => !statOf(place));
  return { isInstalled: absent.length < places.length && findOnPath('rustup') !== undefined, absent };
}

export function rustupBehind(file: string, env: NodeJS.ProcessEnv): VersionManager | undefined {
  const rustup = path.join(path.dirname(file), 'rustup');
  if (file === rustup || statOf(rustup)?.ino !== statOf(file)?.ino) return undefined;
  const home = rustupHome();
  const settings = path.join(home, 'settings.toml');
  const toolchain = env.RUSTUP_TOOLCHAIN || defaultToolchain(settings) || '';
  const real = path.resolve(home, `toolchains/${toolchain}/bin`, path.basename(file));
  return {
    program: rustup,
    settings: [settings],
    variables: ['RUSTUP_TOOLCHAIN'],
    knownChoice: /^\w[\w.-]*$/.test(toolchain) && isExecutableFile(real) ? real : undefined,
    hint: env.RUSTUP_TOOLCHAIN ? `run: rustup toolchain install ${quote(env.RUSTUP_TOOLCHAIN)}` : undefined,
  };
}

/** rustup would be asked in the root folder, so only an override there beats its default. */
function defaultToolchain(settings: string): string | undefined {
  const text = readText(settings) ?? '';
  if (/^["']\/["']/m.test(text) || statOf('/rust-toolchain') || statOf('/rust-toolchain.toml')) return undefined;
  return /^default_toolchain = "(.*)"$/m.exec(text)?.[1];
}
