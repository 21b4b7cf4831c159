// What the `section` commands and the aliesce shim share.
import fs from 'node:fs';
import { SectionEditor } from '../formats/tag-lines/edit.js';
import { asFileError, usageError } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import type { Script } from '../model/script.js';
import type { SectionFile } from '../model/sections.js';
import type { Options } from '../model/settings.js';
import { readScript, readStream } from '../script/find.js';
import { pointingInto, sectionsOf } from '../script/load.js';
import { statOf } from '../util/files.js';
import { decode } from '../util/text.js';
import { rewriteScript } from './rewrite.js';

export function withSections<T>(
  word: string,
  options: Options,
  action: (file: SectionFile, script: Script) => T,
): Promise<T> {
  const script = readScript(word);
  return pointingInto(script, () => {
    const file = sectionsOf(script, options, true);
    if (file) return action(file, script);
    throw usageError(
      `${word} is not a tag-line file: its extension names a language`,
      "'polyrun new sections' prints one",
    );
  });
}

export function editSections(
  word: string,
  options: Options,
  change: (editor: SectionEditor, file: SectionFile) => void,
): Promise<void> {
  return withSections(word, options, (file, script) => {
    const editor = new SectionEditor(decode(script.bytes).text, file);
    change(editor, file);
    rewriteScript(script, editor.toString());
  });
}

/** `-` is standard input. */
export function readBody(file: string): string {
  try {
    enforceLimit('scriptBytes', Number(statOf(file)?.size ?? 0), { file });
    return decode(readStream(file === '-' ? 0 : fs.openSync(file, 'r'), file)).text;
  } catch (error) {
    throw asFileError(error, 'read', file);
  }
}

/** One path a line, or several on a line that is no file's name. */
export function pathsIn(text: string): string[] {
  return text.split(/\r?\n/).flatMap((line) => (statOf(line)?.isFile() ? [line] : line.split(/\s+/).filter(Boolean)));
}

export function positionFrom(word: string, last: number): number {
  if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= last) return Number(word);
  throw usageError(`'${word}' is not a position from 1 to ${last}`);
}
