// The folders into which commands have been installed, so that they are found again with no --dir.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import envPaths from 'env-paths';
import { hashText } from '../cache/hash.js';
import { attempt, namesIn, realPathOf } from '../util/files.js';

export function defaultCommandFolder(): string {
  return path.join(os.homedir(), '.local/bin');
}

/** It holds a link to each, so that installs need no lock. */
function listFolder(): string {
  return path.join(envPaths('polyrun', { suffix: '' }).data, 'command-folders-v1');
}

/** Best effort: `--dir` finds a command in any case. */
export function rememberFolder(folder: string): void {
  // An empty HOME would put the list in the working folder.
  if (folder === defaultCommandFolder() || !path.isAbsolute(listFolder())) return;
  attempt(() => fs.mkdirSync(listFolder(), { recursive: true }));
  attempt(() => fs.symlinkSync(folder, path.join(listFolder(), hashText(folder))));
}

export function commandFolders(): string[] {
  const others = namesIn(listFolder()).flatMap(
    (name) => attempt(() => fs.readlinkSync(path.join(listFolder(), name))) ?? [],
  );
  const byRealPath = [...others.sort(), defaultCommandFolder()].map((folder) => [realPathOf(folder), folder] as const);
  return [...new Map(byRealPath).values()];
}
