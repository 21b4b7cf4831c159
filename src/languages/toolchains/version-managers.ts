// Looks behind the stubs of rustup, pyenv and their like, which never change when the toolchain does.
import os from 'node:os';
import path from 'node:path';
import { findOnPath, isExecutableFile, readText, searchPath, statOf } from '../../util/files.js';

export interface VersionManager {
  program: string;
  /** The files and variables that choose a toolchain. */
  settings: string[];
  variables: string[];
  /** The real program, where that is certain without asking. */
  knownChoice?: string;
}

const SHIM_MANAGERS: string[] = ['pyenv', 'rbenv', 'goenv', 'nodenv', 'jenv', 'asdf'];

export function managerOf(file: string, env: NodeJS.ProcessEnv): VersionManager | undefined {
  const folder = path.dirname(file);
  const rustup = path.join(folder, 'rustup');
  if (file !== rustup && statOf(rustup)?.ino === statOf(file)?.ino) {
    const home = process.env.RUSTUP_HOME || path.join(os.homedir(), '.rustup');
    const settings = path.join(home, 'settings.toml');
    const toolchain = env.RUSTUP_TOOLCHAIN || defaultToolchain(settings);
    const real =
      /^\w[\w.-]*$/.test(toolchain ?? '') && path.resolve(home, `toolchains/${toolchain}/bin`, path.basename(file));
    const knownChoice = real && isExecutableFile(real) ? real : undefined;
    return { program: rustup, settings: [settings], variables: ['RUSTUP_TOOLCHAIN'], knownChoice };
  }
  const root = path.dirname(folder);
  const name = path.basename(root).replace(/^\./, '');
  if (path.basename(folder) !== 'shims' || !SHIM_MANAGERS.includes(name)) return undefined;
  const program = findOnPath(name, [path.join(root, 'bin'), ...searchPath()]);
  const setting = name === 'asdf' ? path.join(os.homedir(), '.tool-versions') : path.join(root, 'version');
  return program ? { program, settings: [setting], variables: [`${name.toUpperCase()}_VERSION`] } : undefined;
}

/** rustup would be asked in the root folder, so only an override there beats its default. */
function defaultToolchain(settings: string): string | undefined {
  const text = readText(settings) ?? '';
  if (/^["']\/["']/m.test(text) || statOf('/rust-toolchain') || statOf('/rust-toolchain.toml')) return undefined;
  return /^default_toolchain = "(.*)"$/m.exec(text)?.[1];
}
