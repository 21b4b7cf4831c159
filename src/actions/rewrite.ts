// Replaces the text of a user's script.
import fs from 'node:fs';
import path from 'node:path';
import { asFileError, PolyrunError } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import type { Script } from '../model/script.js';
import { attempt, writeAtomically } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import { encode } from '../util/text.js';

/** Whole or not at all, keeping its mode, owner, links and encoding. `text` has the file's own line ends. */
export function rewriteScript(script: Script, text: string): void {
  const bytes = encode(text, script.encoding);
  if (bytes.equals(script.bytes)) return;
  enforceLimit('scriptBytes', bytes.length, { file: script.invoked });
  if (stampAt(script.path) !== script.stamp)
    throw new PolyrunError(`${script.invoked} changed meanwhile, and was left as it is`, { hint: 'try again' });
  try {
    fs.accessSync(script.path, fs.constants.W_OK);
    const info = fs.statSync(script.path);
    if (canBeReplaced(script.path, info)) writeAtomically(script.path, bytes, info.mode & 0o777);
    else overwrite(script.path, script.bytes, bytes);
    // A write or a change of group clears the set-id bits, so the mode comes last.
    attempt(() => fs.chownSync(script.path, info.uid, info.gid));
    attempt(() => fs.chmodSync(script.path, info.mode & 0o7777));
  } catch (error) {
    throw asFileError(error, 'write', script.invoked);
  }
}

/** Whether a new file can take its place and be the same to everyone. */
function canBeReplaced(file: string, { nlink, uid, gid }: fs.Stats): boolean {
  const isOwn = uid === process.geteuid?.() && Boolean(process.getgroups?.().includes(gid));
  return nlink === 1 && isOwn && Boolean(attempt(() => fs.accessSync(path.dirname(file), fs.constants.W_OK) ?? true));
}

/** The file grows first, so that a full disk is met before any old byte is lost. */
function overwrite(file: string, old: Buffer, bytes: Buffer): void {
  const descriptor = fs.openSync(file, 'r+');
  const write = (content: Buffer, from: number): void => {
    for (let at = from; at < content.length; ) at += fs.writeSync(descriptor, content, at, content.length - at, at);
  };
  try {
    write(bytes, old.length);
    write(bytes, 0);
    fs.ftruncateSync(descriptor, bytes.length);
  } catch (error) {
    attempt(() => fs.ftruncateSync(descriptor, old.length));
    attempt(() => write(old, 0));
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}
