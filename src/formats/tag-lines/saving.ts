// Where a section is saved, and with which bytes.
import path from 'node:path';
import { errorAt } from '../../model/errors.js';
import type { Script } from '../../model/script.js';
import { NAMED, type Section, type SectionFile, type Word } from '../../model/sections.js';
import { valueNow } from './variables.js';

export interface SavePath {
  /** Whether `path` starts at the output folder and not at the working folder. */
  isInOutput: boolean;
  path: string;
}

const IN_OUTPUT = /^>(?:\{dir\}<)?\//;

/** Undefined where it is in the cache. */
export function outputFolder({ rules, options }: SectionFile): string | undefined {
  return options.dest ?? (rules === 'aliesce' ? 'scripts' : undefined);
}

function stemOf({ invoked }: Script): string {
  return /[^.]+/.exec(path.basename(invoked))?.[0] ?? 'src';
}

/** The word with its values in place. The output folder is known only to the run, so it is none of them. */
export function withValues({ text, column }: Word, section: Section, file: SectionFile, script: Script): string {
  return text.replace(NAMED, (written, name, offset) => {
    const position = { line: section.line, column: column + offset };
    if (name === 'dir') throw errorAt(position, `${written} can only start a path, or be in a command's arguments`);
    if (name === 'source') return script.path;
    if (name === 'stem') return stemOf(script);
    if (name !== 'ext') return valueNow(name, file, script) ?? written;
    if (section.path?.text.includes(written))
      throw errorAt(position, `${written} is the extension of the first path, so it cannot be in that path`);
    return savePathOf(section, file, script).path.split('.').at(-1) as string;
  });
}

/** By default, of the section's first path. */
export function savePathOf(section: Section, file: SectionFile, script: Script, word = section.path as Word): SavePath {
  const start = IN_OUTPUT.exec(word.text)?.[0].length ?? 0;
  const text = withValues({ text: word.text.slice(start), column: word.column + start }, section, file, script);
  const folder = text.slice(0, text.lastIndexOf('/') + 1);
  const last = text.slice(folder.length);
  if (/^\.{0,2}$|\0/.test(last) || last === '>')
    throw errorAt(
      { line: section.line, column: word.column },
      `'${word.text.slice(0, start)}${text}' does not name a file`,
      'end the path with an extension or a file name',
    );
  const name = last.includes('.') ? last : `${stemOf(script)}.${last}`;
  return { isInOutput: start > 0 || folder === '', path: folder + name };
}

/** aliesce ends a file without a line end, and its scripts may count on that. */
export function savedText(section: Section, { rules, sections }: SectionFile): string {
  if (rules === 'polyrun') return section.body.map((line) => `${line}\n`).join('');
  const text = section.body.join('\n');
  return section === sections.at(-1) ? text.replace(/\n$/, '') : text;
}
