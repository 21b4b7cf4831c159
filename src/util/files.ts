// Small file-system operations that every layer needs.
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from './errno.js';

export function isMissing(error: unknown): boolean {
  return errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR';
}

/** The result of a system call, or undefined if the call failed. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (errorCode(error)) return undefined;
    throw error;
  }
}

export function statOf(file: string): fs.BigIntStats | undefined {
  return attempt(() => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
}

export function realPathOf(file: string): string | undefined {
  return attempt(() => fs.realpathSync.native(file));
}

export function readText(file: string): string | undefined {
  // Asking first is cheaper than the error for a missing file.
  return fs.existsSync(file) ? attempt(() => fs.readFileSync(file, 'utf8')) : undefined;
}

export function namesIn(folder: string): string[] {
  return (fs.existsSync(folder) && attempt(() => fs.readdirSync(folder))) || [];
}

/** Joins without resolving `..`, which means something else after a link. */
export function beside(folder: string, file: string): string {
  return path.isAbsolute(file) ? file : `${folder.replace(/\/$/, '')}/${file}`;
}

export function isInside(file: string, folder: string): boolean {
  return file === folder || file.startsWith(folder === '/' ? folder : `${folder}/`);
}

export function isExecutableFile(file: string): boolean {
  return Boolean(statOf(file)?.isFile() && attempt(() => fs.accessSync(file, fs.constants.X_OK) ?? true));
}

export function searchPath(): string[] {
  return (process.env.PATH ?? '/bin:/usr/bin').split(':');
}

export function findOnPath(command: string, folders: string[] = searchPath()): string | undefined {
  for (const folder of command.includes('/') ? ['.'] : folders) {
    const file = attempt(() => path.resolve(folder, command));
    if (file && isExecutableFile(file)) return file;
  }
  return undefined;
}

export function uniqueName(): string {
  return `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`;
}

/** Readers see the old content or the new, never a part. */
export function writeAtomically(file: string, content: string | Uint8Array, mode = 0o600): void {
  const temporary = path.join(path.dirname(file), `.polyrun-${uniqueName()}.tmp`);
  try {
    fs.writeFileSync(temporary, content, { flag: 'wx', mode });
    fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Also removes folders that a build made read-only, as Go does with its modules. Never follows a link. */
export function removeTree(target: string): void {
  const info = fs.lstatSync(target, { throwIfNoEntry: false });
  try {
    if (!info?.isDirectory()) {
      if (info) fs.unlinkSync(target);
      return;
    }
    if ((info.mode & 0o700) !== 0o700) fs.chmodSync(target, 0o700);
    fs.rmSync(target, { recursive: true, force: true, maxRetries: 2 });
  } catch (error) {
    if (isMissing(error)) return;
    if (errorCode(error) !== 'EACCES' || !info?.isDirectory()) throw error;
    for (const name of namesIn(target)) removeTree(path.join(target, name));
    fs.rmdirSync(target);
  }
}

/** Bytes on disk under `target`, not following links. */
export function sizeOfTree(target: string): number {
  const info = attempt(() => fs.lstatSync(target));
  if (!info) return 0;
  const inside = info.isDirectory() ? namesIn(target) : [];
  return inside.reduce((total, name) => total + sizeOfTree(path.join(target, name)), info.blocks * 512);
}

/** The folder and each one above it, up to the root. */
export function foldersUpFrom(folder: string): string[] {
  return folder === path.dirname(folder) ? [folder] : [folder, ...foldersUpFrom(path.dirname(folder))];
}
