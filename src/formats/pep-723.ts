// Python's inline script metadata.
import { errorAt } from '../model/errors.js';
import { emptyManifest, type Manifest, type ManifestWarning } from '../model/manifest.js';
import { pythonTokens } from '../util/python-tokens.js';
import type { Table } from '../util/table.js';
import { Excerpt } from './excerpt.js';
import type { ManifestMatch } from './markers.js';
import { anyTable, described, filledWord, listOf, record, type Shape, withPositions } from './shape.js';

const OPENING = /^# \/\/\/ script[ \t]*$/;
const CLOSING = /^# \/\/\/[ \t]*$/;

/** The indexes of the lines that open a block. The same text inside a string opens none. */
function* openingLines(lines: string[]): Generator<number> {
  const tokens = pythonTokens(lines.join('\n'));
  let token = tokens.next().value;
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    if (OPENING.test(line)) {
      while (token && token.start < offset) token = tokens.next().value;
      if (token?.start === offset) yield index;
    }
    offset += line.length + 1;
  }
}

export function findPep723(lines: string[]): ManifestMatch<Manifest>[] {
  const seen: ManifestMatch<Manifest>[] = [];
  for (const index of openingLines(lines)) {
    if (seen.length === 2) break;
    const position = { line: index + 1, column: 3 };
    // Of several closers in one run of comments, the last counts; a second opener starts a block of its own.
    let last: number | undefined;
    for (let at = index + 1; /^#( |$)/.test(lines[at] ?? '') && !OPENING.test(lines[at] as string); at++)
      if (CLOSING.test(lines[at] as string)) last = at + 1;
    if (last === undefined) {
      const hint = "end it with the line '# ///', and start every line in it with '# '";
      throw errorAt(position, 'the script block is not closed', hint);
    }
    const body = lines
      .slice(index + 1, last - 1)
      .map((text, at) => ({ text: text.slice(2), line: index + 2 + at, cut: 2 }));
    const end = last;
    seen.push({
      name: 'a PEP 723 block',
      position,
      last,
      schema: keysOf([]).schema,
      read: () => read(new Excerpt(body, position), end),
    });
  }
  return seen;
}

function keysOf(
  warnings: ManifestWarning[],
): Shape<{ dependencies?: string[]; 'requires-python'?: string; tool?: Table }> {
  const fields = {
    dependencies: described("Packages, as requirements such as 'rich>=13'.", listOf(filledWord)),
    'requires-python': described("The versions of Python that the script works with, such as '>=3.11'.", filledWord),
    tool: described('A table of settings for each tool. polyrun obeys tool.uv.', anyTable),
  };
  return record(fields, warnings);
}

async function read(excerpt: Excerpt, last: number): Promise<Manifest> {
  const document = (await import('./toml.js')).readToml(excerpt);
  const warnings: ManifestWarning[] = [];
  const keys = await withPositions(document, () => keysOf(warnings).read(document.value, []));
  return {
    ...emptyManifest('pep-723'),
    lang: 'python',
    deps: keys.dependencies ?? [],
    python: { requires: keys['requires-python'], tool: keys.tool },
    warnings,
    written: { syntax: 'toml', prefix: '# ', lines: excerpt.lines, first: excerpt.opening.line, last },
    locate: ([key, ...rest], onName) =>
      document.locate(key === undefined ? [] : [key === 'deps' ? 'dependencies' : key, ...rest], onName),
  };
}
