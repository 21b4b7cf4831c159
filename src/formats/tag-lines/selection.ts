// Which sections a run takes.
import { usageError } from '../../model/errors.js';
import type { Section, SectionFile } from '../../model/sections.js';
import { didYouMean } from '../../util/suggest.js';

function labelled(sections: Section[], name: string): Section[] {
  const found = sections.filter(({ label }) => name !== '' && label.trim() === name);
  if (found.length > 0) return found;
  const labels = sections.map(({ label }) => label.trim()).filter(Boolean);
  throw usageError(
    `no section is labelled '${name}'`,
    didYouMean(name, labels) ?? 'give numbers, ranges such as 2-4, or labels',
  );
}

function missing(sections: Section[], name: string): Error {
  return usageError(`there is no section ${name}`, `the file has ${sections.length}`);
}

export function selectedSections({ sections, options, rules }: SectionFile): Section[] {
  if (options.only === undefined) return sections;
  const chosen = options.only.split(',').flatMap((part) => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?(?:-\d+)*\s*$/.exec(part) ?? [];
    if (first === undefined) return labelled(sections, part.trim());
    const range = sections.slice(Math.max(0, Number(first) - 1), Number(last));
    if (range.length === 0 && rules === 'polyrun') throw missing(sections, part.trim());
    return range;
  });
  return [...new Set(chosen)].sort((a, b) => a.number - b.number);
}

/** The one section with this number or label. */
export function sectionNamed({ sections }: SectionFile, name: string): Section {
  const [section, other] = /^\d+$/.test(name) ? [sections[Number(name) - 1]] : labelled(sections, name);
  if (!section) throw missing(sections, name);
  if (other)
    throw usageError(`sections ${section.number} and ${other.number} are both labelled '${name}'`, 'give a number');
  return section;
}

/** As aliesce lists them. */
export function listLine({ number, label, data }: Section): string {
  return `${number}:${label ? `${label}:` : ''} ${data}\n`;
}
