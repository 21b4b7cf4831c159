// The links, or scripts, by which polyrun takes another tool's name.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { lastingCommand } from '../launcher/lasting-command.js';
import { PolyrunError, usageError } from '../model/errors.js';
import { SHIMS, shimNamed } from '../model/runner.js';
import { attempt, findOnPath, readText, realPathOf, statOf, writeAtomically } from '../util/files.js';
import { quote } from '../util/shell.js';
import { suggest } from '../util/suggest.js';

const SCRIPT_START = '#!/bin/sh\n# polyrun-shim 1\n';
const LONGEST_SCRIPT = 8192;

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
  const target = attempt(() => fs.readlinkSync(link));
  if (target !== undefined) return path.basename(target) === 'polyrun';
  return Number(statOf(link)?.size) < LONGEST_SCRIPT && Boolean(readText(link)?.startsWith(SCRIPT_START));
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

export function installShims(names: string[], folder: string | undefined, calledAs: string): InstalledShim[] {
  const links = linksFor(names, folder);
  refuseForeign(links, 'uninstall that tool first, or choose another folder with --dir');
  const polyrun = lastingCommand(calledAs);
  return links.map((link) => {
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.rmSync(link, { force: true });
    // A wrapper does not pass on the name that it was called by.
    const script = `${SCRIPT_START}exec ${quote(polyrun.path)} --shim ${path.basename(link)} "$@"\n`;
    if (polyrun.isWrapper) writeAtomically(link, script, 0o755);
    else fs.symlinkSync(polyrun.path, link);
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
