// Replaces the text of a user's script.
import fs from 'node:fs';
import { asFileError, PolyrunError } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import type { Script } from '../model/script.js';
import { attempt, writeAtomically } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import { encode } from '../util/text.js';

/** Atomically, and keeping its mode, owner and encoding. `text` has the file's own line ends. */
export function rewriteScript(script: Script, text: string): void {
  const bytes = encode(text, script.encoding);
  if (bytes.equals(script.bytes)) return;
  enforceLimit('scriptBytes', bytes.length, { file: script.invoked });
  if (stampAt(script.path) !== script.stamp)
    throw new PolyrunError(`${script.invoked} changed meanwhile, and was left as it is`, { hint: 'try again' });
  try {
    fs.accessSync(script.path, fs.constants.W_OK);
    const { mode, uid, gid } = fs.statSync(script.path);
    writeAtomically(script.path, bytes, mode & 0o7777);
    if (uid !== process.geteuid?.() || gid !== process.getegid?.()) attempt(() => fs.chownSync(script.path, uid, gid));
  } catch (error) {
    throw asFileError(error, 'write', script.invoked);
  }
}
