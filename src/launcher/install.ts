// Compiles the launcher and the observer on first use, and puts them where they will be found.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { BUILD_ID, COMMAND_PATH, isInstalledCopy, PACKAGE_ROOT } from '../model/package.js';
import { findOnPath, realPathOf, removeTree } from '../util/files.js';

const COMMON_FLAGS: string[] = ['-std=gnu11', '-O2'];

/** Fastest to start first. */
const LINKINGS: Record<string, string[]> = {
  'without libc': [
    '-DWITHOUT_LIBC',
    '-static',
    '-nostdlib',
    '-ffreestanding',
    '-fno-stack-protector',
    '-fno-pie',
    '-fno-asynchronous-unwind-tables',
    '-Wl,-z,noseparate-code',
    '-s',
  ],
  static: ['-static', '-s'],
  dynamic: [],
};

export function findLauncherCompiler(): string | undefined {
  return ['cc', 'gcc', 'clang'].map((name) => findOnPath(name)).find(Boolean);
}

/** Whether the `sh` script may be replaced: it is this user's installed copy, reached by a plain link. */
export function canReplaceCommand(): boolean {
  const modules = path.dirname(PACKAGE_ROOT);
  if (!isInstalledCopy()) return false;
  const links = [path.join(modules, '.bin/polyrun'), path.join(modules, '../../bin/polyrun')];
  try {
    fs.accessSync(path.dirname(COMMAND_PATH), fs.constants.W_OK);
  } catch {
    return false;
  }
  return (
    fs.statSync(COMMAND_PATH).uid === process.geteuid?.() && links.some((link) => realPathOf(link) === COMMAND_PATH)
  );
}

/** Whether the program at `file` is a working launcher of this build. */
function isLauncher(file: string): boolean {
  return (
    spawnSync(file, ['--launcher-check'], { stdio: ['ignore', 'pipe', 'ignore'], encoding: 'utf8' }).stdout === BUILD_ID
  );
}

/** Compiles a launcher, checks it by running it and renames it to `target`. */
export function compileLauncher(compiler: string, target: string): boolean {
  const scratch = fs.mkdtempSync(`${target}.tmp-`);
  try {
    fs.writeFileSync(path.join(scratch, 'settings.h'), settingsHeader());
    const program = path.join(scratch, 'launcher');
    const source = path.join(PACKAGE_ROOT, 'dist/launcher/launcher.c');
    for (const [linking, flags] of Object.entries(LINKINGS)) {
      if (linking === 'without libc' && !(process.platform === 'linux' && process.arch === 'x64')) continue;
      const words = [...COMMON_FLAGS, ...flags, '-I', scratch, source, '-o', program];
      if (spawnSync(compiler, words, { cwd: scratch, stdio: 'ignore' }).status !== 0 || !isLauncher(program)) continue;
      compileObserver(compiler, scratch, observerBeside(target));
      fs.chmodSync(program, 0o755);
      fs.renameSync(program, target);
      return true;
    }
    return false;
  } finally {
    removeTree(scratch);
  }
}

export function observerBeside(launcher: string): string {
  return `${launcher}.observer`;
}

/** Best effort: without the observer, builds run plainly. */
function compileObserver(compiler: string, scratch: string, target: string): void {
  if (process.platform !== 'linux') return;
  const program = path.join(scratch, 'observer');
  const words = [...COMMON_FLAGS, path.join(PACKAGE_ROOT, 'dist/launcher/observer.c'), '-o', program];
  if (spawnSync(compiler, words, { cwd: scratch, stdio: 'ignore' }).status !== 0) return;
  fs.chmodSync(program, 0o755);
  fs.renameSync(program, target);
}

function settingsHeader(): string {
  const home = accountHome();
  const settings = {
    BUILD_ID: cString(BUILD_ID),
    NODE_PROGRAM: cString(process.execPath),
    OWN_PATH: cString(COMMAND_PATH),
    INSTALLER_UID: `${home ? process.geteuid?.() : 0xffffffff}u`,
    INSTALLER_HOME: cString(home ?? ''),
  };
  return Object.entries(settings)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join('');
}

/** Lets the launcher find the cache when HOME is unset, with no libc to read the user database. */
function accountHome(): string | undefined {
  try {
    return os.userInfo().homedir;
  } catch {
    return undefined;
  }
}

function cString(text: string): string {
  return `"${[...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;
}
