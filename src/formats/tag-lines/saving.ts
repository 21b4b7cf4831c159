// Where a section is saved, and with which bytes.
import path from 'node:path';
import { errorAt } from '../../model/errors.js';
import type { Script } from '../../model/script.js';
import type { Section, SectionFile, Word } from '../../model/sections.js';

export interface SavePath {
  /** Whether `path` starts at the output folder and not at the working folder. */
  isInOutput: boolean;
  path: string;
}

/** Undefined where it is in the cache. */
export function outputFolder({ rules, options }: SectionFile): string | undefined {
  return options.dest ?? (rules === 'aliesce' ? 'scripts' : undefined);
}

export function savePathOf(section: Section, script: Script): SavePath {
  const { text, column } = section.path as Word;
  const folder = text.slice(0, text.lastIndexOf('/') + 1);
  const last = text.slice(folder.length);
  if (/^\.{0,2}$|\0/.test(last) || last === '>')
    throw errorAt(
      { line: section.line, column },
      `'${text}' does not name a file`,
      'end the path with an extension or a file name',
    );
  const name = last.includes('.') ? last : `${/[^.]+/.exec(path.basename(script.invoked))?.[0] ?? 'src'}.${last}`;
  const isInOutput = folder === '' || folder.startsWith('>/');
  return { isInOutput, path: folder.slice(isInOutput ? 2 : 0) + name };
}

/** aliesce ends a file without a line end, and its scripts may count on that. */
export function savedText(section: Section, { rules, sections }: SectionFile): string {
  if (rules === 'polyrun') return section.body.map((line) => `${line}\n`).join('');
  const text = section.body.join('\n');
  return section === sections.at(-1) ? text.replace(/\n$/, '') : text;
}
