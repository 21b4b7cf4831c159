// A folder or link that is put in another's place changes what a path means, and leaves the times of the files behind it alone.
import fs from 'node:fs';
import path from 'node:path';
import { changedSince, isStampedSince } from '../cache/file-state.js';
import { attempt, foldersUpFrom, realPathOf, statOf } from '../util/files.js';

export class SwapFinder {
  private readonly known = new Map<string, boolean>();

  /** `inodes` has the folders that were looked at before `startNs`. */
  constructor(
    private readonly startNs: bigint,
    private readonly inodes: Map<string, bigint | undefined>,
  ) {}

  isBehindSwap(file: string): boolean {
    const ways = new Set([path.isAbsolute(file) ? file : path.resolve(file), realPathOf(file) ?? '/']);
    return [...ways].some((way) => foldersUpFrom(path.dirname(way)).some((folder) => this.mayBeSwapped(folder)));
  }

  private mayBeSwapped(folder: string): boolean {
    let answer = this.known.get(folder);
    if (answer === undefined) {
      answer = this.judge(folder);
      this.known.set(folder, answer);
    }
    return answer;
  }

  private judge(folder: string): boolean {
    if (this.inodes.has(folder)) return this.inodes.get(folder) !== statOf(folder)?.ino;
    if (/\/\.\.?$/.test(folder)) return false;
    const own = attempt(() => fs.lstatSync(folder, { bigint: true }));
    if (!own) return true;
    // A rename stamps both what is moved and the folder that it is moved into.
    return isStampedSince(own, this.startNs) && changedSince(path.dirname(folder), this.startNs);
  }
}
