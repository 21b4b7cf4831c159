// Changes the `go.mod` and `go.sum` that a gorun script embeds. Each text has the file's own line ends.
import { errorAt } from '../../model/errors.js';
import { directRequirements, type Requirement, replacementsIn, requirementsIn } from '../../util/go-mod.js';
import { lineEndOf, withUnixLineEnds } from '../../util/text.js';
import { type GorunSection, gorunSections } from '../gorun.js';
import { linesOf, withContent } from './block.js';

function sectionOf(text: string, name: GorunSection['name']): GorunSection | undefined {
  return gorunSections(withUnixLineEnds(text)).find((each) => each.name === name);
}

function withLines(text: string, name: GorunSection['name'], change: (lines: string[]) => string[]): string {
  const section = sectionOf(text, name);
  if (!section) return text;
  const whole = withUnixLineEnds(text).split('\n');
  const lines = section.lines.map((line, index) => ({
    text: line,
    cut: (whole[section.first + index] as string).length - line.length,
  }));
  const content = change(section.lines).map((line) => `${line}\n`);
  return withContent(text, { ...section, syntax: 'toml', lines }, content.join(''));
}

function withVersion(lines: string[], { index, module, version }: Requirement, wanted: string): string[] {
  const line = lines[index] as string;
  const at = line.indexOf(version, line.indexOf(module) + module.length);
  return lines.with(index, line.slice(0, at) + wanted + line.slice(at + version.length));
}

/** `index` counts the direct requirements. Without `after` one is removed, and past the last one it is added. */
export function editGorun(text: string, index: number, after: string | undefined): string {
  const written = sectionOf(text, 'go.mod')?.lines.join('\n') ?? '';
  const old = directRequirements(written)[index];
  const [module = '', version = 'latest'] = after?.split('@') ?? [];
  const replacement = replacementsIn(written).find((each) => each.old.join(' ') === module);
  if (replacement) {
    const line = (sectionOf(text, 'go.mod') as GorunSection).first + replacement.index + 1;
    throw errorAt({ line, column: 1 }, `${module} is replaced, so no version of it counts`, 'change this line by hand');
  }
  const changed = withLines(text, 'go.mod', (lines) => {
    if (old) return after === undefined ? lines.toSpliced(old.index, 1) : withVersion(lines, old, version);
    const unlisted = requirementsIn(written).find((each) => each.module === module);
    if (unlisted && !unlisted.isIndirect) return withVersion(lines, unlisted, version);
    return [...lines.filter((_, at) => at !== unlisted?.index), `require ${module} ${version}`];
  });
  // Resolving adds the sums that are still needed.
  return withLines(changed, 'go.sum', (lines) =>
    lines.filter((line) => !line.startsWith(`${old?.module} ${old?.version}`)),
  );
}

/** Brings the sections in line with the files that Go left, changing no line that already agrees. */
export function withResolvedModules(text: string, module: string, sums: string): string {
  const changed = withLines(text, 'go.mod', (original) => {
    const written = requirementsIn(original.join('\n'));
    const level = /^go \S+$/m.exec(module)?.[0];
    let lines = original.map((line) => (level && /^go \S+$/.test(line) ? level : line));
    const replacedIn = (text: string, name: string): boolean => replacementsIn(text).some(({ old }) => old[0] === name);
    for (const resolved of requirementsIn(module)) {
      const own = written.find((each) => each.module === resolved.module);
      // The workspace brings it, and no registry has that version.
      if (!own && replacedIn(module, resolved.module) && !replacedIn(original.join('\n'), resolved.module)) continue;
      lines = own
        ? withVersion(lines, own, resolved.version)
        : [...lines, `require ${resolved.module} ${resolved.version} // indirect`];
    }
    return lines;
  });
  const { last, prefix } = sectionOf(changed, 'go.mod') as GorunSection;
  const wanted = sums.split('\n').filter(Boolean);
  if (sectionOf(changed, 'go.sum'))
    return withLines(changed, 'go.sum', (lines) => (wanted.every((line) => lines.includes(line)) ? lines : wanted));
  if (wanted.length === 0) return changed;
  const end = lineEndOf(text);
  const lines = linesOf(changed);
  const section = ['// go.sum >>>', ...wanted.map((line) => prefix + line), '// <<< go.sum'].map((line) => line + end);
  return lines.toSpliced(last, 0, lines[last - 1]?.endsWith('\n') ? '' : end, ...section).join('');
}
