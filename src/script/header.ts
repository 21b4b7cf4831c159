// A script's header is its shebang and its manifest. Other tools see it masked, and never change it.
import { findManifests } from '../formats/detect.js';
import type { ManifestMatch } from '../formats/markers.js';
import { PolyrunError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import { runnerOf } from '../model/runner.js';
import type { Script } from '../model/script.js';
import { parseShebang } from '../model/shebang.js';
import { shebangOf } from '../util/text.js';

/** The `@` keeps formatters from joining it to the comment above. */
const MARK = '@polyrun-header';
/** Such a line also opens or closes a comment or a string, which the code around it depends on. */
const DELIMITER = /\/\*|\*\/|"{3}|'{3}/;

export interface Header {
  /** Their indexes, from 0 and in order. */
  lines: number[];
  manifests: ManifestMatch<Manifest>[];
}

export function headerOf(script: Script, language: string | undefined): Header {
  let manifests: Header['manifests'] = [];
  try {
    manifests = findManifests(script.text, {
      language,
      runner: runnerOf(script),
      shebang: parseShebang(script.text)?.name,
    });
  } catch (error) {
    // Loading the script reports it.
    if (!(error instanceof PolyrunError)) throw error;
  }
  const lines = new Set((shebangOf(script.text) ?? parseShebang(script.text)) === undefined ? [] : [0]);
  const count = script.text.split('\n').length;
  for (const { position, last, ownLines } of manifests) {
    const between = Array.from(
      { length: Math.min(last, count) - position.line + 1 },
      (_, index) => position.line + index,
    );
    for (const line of ownLines ?? between) lines.add(line - 1);
  }
  return { lines: [...lines].sort((a, b) => a - b), manifests };
}

/** Each line of the header becomes a plain comment, so every position in the code stays true. */
export function masked(text: string, header: Header, comment: string): string {
  const lines = text.split('\n');
  for (const index of header.lines) {
    const line = lines[index] as string;
    const isComment = line.trimStart().startsWith(comment) || line.startsWith('#!');
    const isFrontmatter = header.manifests.some(
      ({ isBare, position, last }) => isBare && index + 1 >= position.line && index < last,
    );
    if (isComment || isFrontmatter || !DELIMITER.test(line)) lines[index] = `${comment} ${MARK} ${index}`;
  }
  return lines.join('\n');
}

/** The index of the header's line that a masked line stands for. */
export function maskedIndex(line: string): number | undefined {
  const at = line.indexOf(`${MARK} `);
  return at < 0 ? undefined : Number.parseInt(line.slice(at + MARK.length), 10);
}

/** The index of the first line that may hold code without coming before a header at the top. */
export function firstCodeLine(text: string, header: Header, comment: string): number {
  const lines = text.split('\n');
  let first = 0;
  let isInBlock = false;
  for (const [index, line] of lines.entries()) {
    const isHeader = header.lines.includes(index);
    const isComment = line.trimStart().startsWith(comment);
    const opens = !isComment && line.trimStart().startsWith('/*');
    if (!(isHeader || isComment || opens || isInBlock || line.trim() === '')) break;
    // The comment that holds a manifest goes on after it.
    if (isHeader || (first === index && first > 0 && (isInBlock || line.startsWith('//!')))) first = index + 1;
    isInBlock = (isInBlock || opens) && !line.includes('*/');
  }
  return first;
}
