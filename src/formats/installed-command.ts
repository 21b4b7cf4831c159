// The file that `polyrun install` writes: it names a script, and is run in that script's place.
import { PolyrunError } from '../model/errors.js';
import { quote } from '../util/shell.js';

const VERSION = 1;
const FORM = /^#![^\n]*\n# (\{"polyrun-command":\d+,[^\n]*\})\n/;
/** Linux before 5.1 reads no more of a shebang. */
const LONGEST_SHEBANG = 127;

/** The last line serves where the kernel cannot start `polyrun` itself, and a shell runs the file. */
export function commandText(polyrun: string, script: string): string {
  const isDirect = !/\s/.test(polyrun) && Buffer.byteLength(`#!${polyrun}`) < LONGEST_SHEBANG;
  const description = JSON.stringify({ 'polyrun-command': VERSION, script });
  return `#!${isDirect ? polyrun : '/bin/sh'}\n# ${description}\nexec ${quote(polyrun)} run -- "$0" "$@"\n`;
}

/** The script's absolute path. Undefined for a file of another kind. */
export function scriptNamedIn(text: string, file: string): string | undefined {
  const json = FORM.exec(text)?.[1];
  if (json === undefined) return undefined;
  try {
    const { 'polyrun-command': version, script } = JSON.parse(json);
    if (version === VERSION && script.startsWith('/')) return script;
  } catch {
    // Reported below.
  }
  throw new PolyrunError('this command is damaged, or was installed by a later polyrun', {
    file,
    hint: 'remove it, and install its script again',
  });
}
