// A second name for a cache whose path holds a colon or a comma.
// Lists such as PATH, Java's class path and rustc's --emit have no way to quote one.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attempt, realPathOf } from '../util/files.js';
import { hashText } from './hash.js';

/** A link to `root`. Not under /tmp, where another user could put a link of their own once this one is cleared away. */
export function aliasOf(root: string): string | undefined {
  const homes = [attempt(os.homedir), attempt(() => os.userInfo().homedir)];
  for (const home of homes.filter((each) => each?.startsWith('/') && !/[:,]/.test(each))) {
    const link = path.join(home as string, '.local/state/polyrun/caches', hashText(root));
    attempt(() => fs.mkdirSync(root, { recursive: true, mode: 0o700 }));
    attempt(() => fs.mkdirSync(path.dirname(link), { recursive: true, mode: 0o700 }));
    attempt(() => fs.symlinkSync(root, link));
    if (fs.existsSync(link) && realPathOf(link) === realPathOf(root)) return link;
  }
  return undefined;
}
