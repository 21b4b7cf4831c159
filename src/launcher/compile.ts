// Makes the launcher and the observer with the machine's own compiler.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BUILD_ID, PACKAGE_ROOT } from '../model/package.js';
import { findOnPath } from '../util/files.js';
import { COMMON_FLAGS, STATIC, WITHOUT_LIBC } from './flags.js';
import type { Supplier } from './install.js';
import { launcherSettings } from './settings.js';

export function findLauncherCompiler(): string | undefined {
  return ['cc', 'gcc', 'clang'].map((name) => findOnPath(name)).find(Boolean);
}

export function compiling(compiler: string): Supplier {
  const compile = (source: string, flags: string[], program: string): boolean => {
    const cwd = path.dirname(program);
    fs.writeFileSync(path.join(cwd, 'settings.h'), settingsHeader());
    const words = [
      ...COMMON_FLAGS,
      ...flags,
      '-I',
      cwd,
      path.join(PACKAGE_ROOT, 'dist/launcher', source),
      '-o',
      program,
    ];
    return spawnSync(compiler, words, { cwd, stdio: 'ignore' }).status === 0;
  };
  const isLinux = process.platform === 'linux';
  const bare = isLinux && process.arch === 'x64' ? [[...WITHOUT_LIBC, '-Wl,-z,noseparate-code']] : [];
  return {
    file: compiler,
    launchers: [...bare, STATIC, []].map((flags) => (program) => compile('launcher.c', flags, program)),
    observer: (program) => isLinux && compile('observer.c', [], program),
  };
}

function settingsHeader(): string {
  return Object.entries({ BUILD_ID, ...launcherSettings() })
    .map(([name, value]) => `#define ${name} ${typeof value === 'number' ? `${value}u` : cString(value)}\n`)
    .join('');
}

function cString(text: string): string {
  return `"${[...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;
}
