// The links by which polyrun takes another tool's name.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { PolyrunError, usageError } from '../model/errors.js';
import { COMMAND_PATH } from '../model/package.js';
import { SHIMS, shimNamed } from '../model/runner.js';
import { attempt, findOnPath, realPathOf } from '../util/files.js';
import { suggest } from '../util/suggest.js';

function defaultFolder(): string {
  const own = findOnPath('polyrun');
  const isWritable = own && attempt(() => fs.accessSync(path.dirname(own), fs.constants.W_OK) ?? true);
  return isWritable ? path.dirname(own) : path.join(os.homedir(), '.local/bin');
}

function linksFor(names: string[], folder: string = defaultFolder()): string[] {
  const unknown = names.find((name) => !shimNamed(name));
  if (unknown !== undefined)
    throw usageError(`polyrun does not stand in for '${unknown}'`, suggest(unknown, Object.keys(SHIMS), 'names'));
  return [...new Set(names)].map((name) => path.resolve(folder, name));
}

function exists(link: string): boolean {
  return attempt(() => fs.lstatSync(link)) !== undefined;
}

/** Also a link to another copy of polyrun, or to one that is gone. */
function isShim(link: string): boolean {
  return path.basename(attempt(() => fs.readlinkSync(link)) ?? '') === 'polyrun';
}

function refuseForeign(links: string[], hint: string): void {
  const foreign = links.find((link) => exists(link) && !isShim(link));
  if (foreign) throw new PolyrunError(`${foreign} exists and is not a link to polyrun`, { hint });
}

export interface InstalledShim {
  link: string;
  /** What its name finds on PATH, which should be the link. */
  onPath: string | undefined;
  isReached: boolean;
}

export function installShims(names: string[], folder?: string): InstalledShim[] {
  const links = linksFor(names, folder);
  refuseForeign(links, 'uninstall that tool first, or choose another folder with --dir');
  return links.map((link) => {
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.rmSync(link, { force: true });
    fs.symlinkSync(COMMAND_PATH, link);
    const onPath = findOnPath(path.basename(link));
    return { link, onPath, isReached: onPath !== undefined && realPathOf(onPath) === realPathOf(link) };
  });
}

export function removeShims(names: string[], folder: string = defaultFolder()): { folder: string; removed: string[] } {
  const links = linksFor(names.length > 0 ? names : Object.keys(SHIMS), folder);
  if (names.length > 0) refuseForeign(links, 'polyrun removes only its own links');
  const removed = links.filter(isShim);
  for (const link of removed) fs.unlinkSync(link);
  return { folder: path.resolve(folder), removed };
}
