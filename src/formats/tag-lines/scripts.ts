// A `polyrun` section as a script of its own.
import path from 'node:path';
import type { Script } from '../../model/script.js';
import { PLACEHOLDER, pathsOf, type Section, type SectionFile } from '../../model/sections.js';
import type { Options } from '../../model/settings.js';
import { encode } from '../../util/text.js';
import { polyrunCall } from './commands.js';
import { savePathOf, withValues } from './saving.js';
import { selectedSections } from './selection.js';

export interface SectionScript {
  section: Section;
  script: Script;
  options: Options;
}

/** The same wherever in the file the section stands. */
function codeOf({ body }: Section): string {
  const lines = body.slice(0, body.findLastIndex((line) => line.trim() !== '') + 1);
  // As in a file of its own, a byte order mark is no part of the code.
  return `${lines.join('\n').replace(/^\ufeff/, '')}\n`;
}

export function sectionScripts(whole: Script, file: SectionFile): SectionScript[] {
  // A section that is only saved, under a name of its own, is a file for the sections that mention that name.
  const libraries = new Map<string, { name: string; code: string }[]>();
  for (const section of file.sections) {
    for (const word of section.skipped ? pathsOf(section) : []) {
      const text = withValues({ ...word, text: word.text.replace(/^>\{dir\}</, '>') }, section, file, whole);
      if (!/^(>\/[\w/-]*|[\w-]*)[\w-]\.\w+$/.test(text)) continue;
      const name = savePathOf(section, file, whole, word).path;
      const { name: stem } = path.parse(name);
      libraries.set(stem, [...(libraries.get(stem) ?? []), { name, code: codeOf(section) }]);
    }
  }
  return selectedSections(file).flatMap((section) => {
    const call = polyrunCall(section, (word) => withValues(word, section, file, whole));
    if (!call) return [];
    const text = codeOf(section);
    const name = path.basename(savePathOf(section, file, whole).path);
    const files = new Map<string, string>([[name, text]]);
    for (const code of files.values()) {
      for (const [word] of code.matchAll(/[\w-]+/g))
        for (const library of libraries.get(word) ?? [])
          if (!files.has(library.name)) files.set(library.name, library.code);
    }
    files.delete(name);
    const own = {
      number: section.number,
      name,
      tag: section.tag.trim().replace(PLACEHOLDER, '><'),
      files: Object.fromEntries(files),
    };
    return [
      {
        section,
        options: call.options,
        script: { ...whole, text, bytes: encode(text), linesBefore: section.line, section: own },
      },
    ];
  });
}
