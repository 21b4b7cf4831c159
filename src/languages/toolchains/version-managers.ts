// Looks behind the stubs of pyenv, asdf and their like, which never change when the toolchain does.
import os from 'node:os';
import path from 'node:path';
import { findOnPath, searchPath } from '../../util/files.js';
import type { VersionManager } from '../recipe.js';

const SHIM_MANAGERS: string[] = ['pyenv', 'rbenv', 'goenv', 'nodenv', 'jenv', 'asdf'];

export function shimManagerBehind(file: string): VersionManager | undefined {
  const folder = path.dirname(file);
  const root = path.dirname(folder);
  const name = path.basename(root).replace(/^\./, '');
  if (path.basename(folder) !== 'shims' || !SHIM_MANAGERS.includes(name)) return undefined;
  const program = findOnPath(name, [path.join(root, 'bin'), ...searchPath()]);
  const setting = name === 'asdf' ? path.join(os.homedir(), '.tool-versions') : path.join(root, 'version');
  return program ? { program, settings: [setting], variables: [`${name.toUpperCase()}_VERSION`] } : undefined;
}
