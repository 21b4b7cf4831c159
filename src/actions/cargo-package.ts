// Writes a script's Cargo package for other tools to use.
import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'smol-toml';
import { withLasting } from '../cache/lasting.js';
import { manifestFor, packageOf } from '../languages/rust/package.js';
import { runsInPlace } from '../languages/source.js';
import { PolyrunError } from '../model/errors.js';
import type { Script } from '../model/script.js';
import type { Goal, Options } from '../model/settings.js';
import { readText, realPathOf } from '../util/files.js';
import { encode } from '../util/text.js';
import { requestFor } from './request.js';

const HEADING = '# Written by polyrun from a script; edit the script.\n';
const OUR_HEADING = /^# \w+ by polyrun from a script;/;

/** Returns the package's folder, which is in the cache unless one is given. */
export async function writePackage(script: Script, options: Options, goal: Goal, given?: string): Promise<string> {
  const parsed = await requestFor(script, options, goal);
  const crate = packageOf(parsed);
  const write = async (folder: string): Promise<string> => {
    const manifest = path.join(folder, 'Cargo.toml');
    const copy = path.join(folder, `${crate.name}.rs`);
    // An editor that opens the package should edit the script itself.
    const isInPlace =
      crate.dialect.wraps && script.snippet === undefined && runsInPlace({ ...parsed, code: crate.code });
    const isOurs = OUR_HEADING.test(readText(manifest) ?? '');
    const inTheWay = [manifest, ...(isInPlace ? [] : [copy])].find(
      (file) => realPathOf(file) === script.path || (!isOurs && fs.existsSync(file)),
    );
    if (inTheWay)
      throw new PolyrunError(`${inTheWay} is in the way of the package`, { hint: 'choose another --pkg-path' });
    fs.mkdirSync(folder, { recursive: true });
    if (!isInPlace) fs.writeFileSync(copy, encode(crate.code));
    fs.writeFileSync(manifest, HEADING + stringify(manifestFor(crate, isInPlace ? script.path : path.basename(copy))));
    return folder;
  };
  if (given !== undefined) return write(given);
  return withLasting(parsed.store, `package ${script.path}`, { script: script.path, onWait: () => {} }, write);
}
