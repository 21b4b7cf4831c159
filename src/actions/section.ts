// What the `section` commands and the aliesce shim share.
import fs from 'node:fs';
import { SectionEditor } from '../formats/tag-lines/edit.js';
import { outputFolder, savePathOf } from '../formats/tag-lines/saving.js';
import { sectionNamed } from '../formats/tag-lines/selection.js';
import { asFileError, usageError } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import { locateError } from '../model/locate.js';
import type { Script } from '../model/script.js';
import { pathsOf, type Section, type SectionFile } from '../model/sections.js';
import type { Options } from '../model/settings.js';
import { findFile, readStream } from '../script/find.js';
import { tagLinesOf } from '../script/manifest.js';
import { statOf } from '../util/files.js';
import { decode } from '../util/text.js';
import { rewriteScript } from './rewrite.js';

export interface ListedSection {
  number: number;
  line: number;
  label: string | null;
  path: string | null;
  command: string | null;
  /** Those after a `+`. */
  otherPaths: string[];
}

/** Errors of `action` get their place in the file. */
async function withSections<T>(
  word: string,
  options: Options,
  action: (file: SectionFile, script: Script) => T,
): Promise<T> {
  const script = findFile(word).script;
  try {
    const file = tagLinesOf(script, options, true);
    if (file) return action(file, script);
    throw usageError(
      `${word} is not a tag-line file: its extension names a language`,
      "'polyrun new sections' prints one",
    );
  } catch (error) {
    throw await locateError(error, script);
  }
}

export function listSections(word: string, options: Options): Promise<ListedSection[]> {
  return withSections(word, options, (file, script) =>
    file.sections.map((section) => {
      const [path = null, ...otherPaths] = pathsOf(section).map((each) => {
        const place = savePathOf(section, file, script, each);
        return (place.isInOutput ? `${outputFolder(file) ?? '$POLYRUN_OUTPUT_DIR'}/` : '') + place.path;
      });
      return {
        number: section.number,
        line: section.line,
        label: section.label.trim() || null,
        path,
        command: section.command[0] ? section.tag.slice(section.command[0].column - 1).trim() : null,
        otherPaths,
      };
    }),
  );
}

/** `named` finds a section by its number or label. */
export function editSections(
  word: string,
  options: Options,
  change: (editor: SectionEditor, sections: { count: number; named(name: string): Section }) => void,
): Promise<void> {
  return withSections(word, options, (file, script) => {
    const editor = new SectionEditor(decode(script.bytes).text, file);
    change(editor, { count: file.sections.length, named: (name) => sectionNamed(file, name) });
    rewriteScript(script, editor.toString());
  });
}

/** `-` is standard input. A UTF-8 byte order mark is part of the body; UTF-16 is converted. */
export function readBody(file: string): string {
  try {
    enforceLimit('scriptBytes', Number(statOf(file)?.size ?? 0), { file });
    const { text, encoding } = decode(readStream(file === '-' ? 0 : fs.openSync(file, 'r'), file));
    return encoding === 'utf-8-bom' ? `\ufeff${text}` : text;
  } catch (error) {
    throw asFileError(error, 'read', file);
  }
}

/** One path a line, or several on a line that is no file's name. */
export function pathsIn(text: string): string[] {
  const lines = text.replace(/^\ufeff/, '').split(/\r?\n/);
  return lines.flatMap((line) => (statOf(line)?.isFile() ? [line] : line.split(/\s+/).filter(Boolean)));
}

export function positionFrom(word: string, last: number): number {
  if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= last) return Number(word);
  throw usageError(`'${word}' is not a position from 1 to ${last}`);
}
