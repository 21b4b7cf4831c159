// Cargo's single-file packages: TOML between fences of hyphens, or of backticks as in the draft.
import { errorAt, type KeyPath, PolyrunError } from '../../model/errors.js';
import { emptyManifest, type Manifest } from '../../model/manifest.js';
import { isTable } from '../../util/table.js';
import { shebangOf } from '../../util/text.js';
import { Excerpt } from '../excerpt.js';
import type { ManifestMatch } from '../markers.js';
import { readCargoTable } from './table.js';

const LONGEST_FENCE = 255;
const REJECTED_TABLES = [
  'workspace',
  'lib',
  'bin',
  'example',
  'test',
  'bench',
  'build-dependencies',
  'build_dependencies',
];
const REJECTED_PACKAGE_KEYS = [
  ...['workspace', 'build', 'metabuild', 'links', 'default-run'],
  ...['autolib', 'autobins', 'autoexamples', 'autotests', 'autobenches'],
];

/** Hyphens start comments in other languages, so the less sure it is that the script is Rust, the more exact a fence must be. */
const OPENINGS = {
  rust: /^[ \t]*-{3}(?!-*\s*polyrun\s*$)|^-{1,2}\s*(cargo\s*)?$|^```+\s*cargo/i,
  unknown: /^---+[ \t]*(cargo[ \t]*)?$|^```+cargo/,
  unlikely: /^(---+|```+)[ \t]*cargo[ \t]*$/,
};

export function findFrontmatter(lines: string[], language: keyof typeof OPENINGS): ManifestMatch<Manifest>[] {
  const start = lines.findIndex((line, index) => line.trim() !== '' && !(index === 0 && shebangOf(line)));
  if (start < 0 || !OPENINGS[language].test(lines[start] as string)) return [];
  const position = { line: start + 1, column: 1 };
  const last = closingLine(lines, start, openingFence(lines[start] as string, position.line));
  const body = lines.slice(position.line, last - 1).map((text, index) => ({ text, line: start + 2 + index, cut: 0 }));
  const read = async (): Promise<Manifest> => ({
    ...emptyManifest('cargo-frontmatter'),
    ...(await readCargoTable(new Excerpt(body, position), rejectKeys)),
    runner: 'cargo',
    written: { syntax: 'toml', prefix: '', lines: body, first: position.line, last },
    bareLines: { first: position.line, last },
  });
  return [{ name: "Cargo's frontmatter", position, last, isBare: true, read }];
}

function openingFence(text: string, line: number): string {
  const [, indent = '', fence = '', info = ''] = /^([ \t]*)(-+|`+)[ \t]*(.*[^ \t])?/s.exec(text) ?? [];
  if (indent)
    throw errorAt({ line, column: 1 }, "the frontmatter's fence is indented", 'move it to the start of the line');
  if (fence.length < 3 || fence.length > LONGEST_FENCE) {
    const problem = `the frontmatter's fence is too ${fence.length < 3 ? 'short' : 'long'}`;
    throw errorAt({ line, column: 1 }, problem, `use 3 to ${LONGEST_FENCE} hyphens`);
  }
  if (info === '' || info === 'cargo') return fence;
  const column = text.indexOf(info, fence.length) + 1;
  throw errorAt({ line, column }, `unsupported frontmatter infostring '${info}'`, "write 'cargo', or nothing");
}

function closingLine(lines: string[], start: number, fence: string): number {
  const end = lines.findIndex((text, index) => index > start && text.startsWith(fence));
  if (end < 0) {
    const hint = `end it with '${fence}' at the start of a line`;
    throw errorAt({ line: start + 1, column: 1 }, 'the frontmatter is not closed', hint);
  }
  const rest = (lines[end] as string).slice(fence.length);
  if (!/^[ \t]*$/.test(rest)) {
    const problem = rest[0] === fence[0] ? 'is longer than the opening one' : 'has text after it';
    const hint = `write '${fence}' alone; a longer pair of fences lets the TOML hold such a line`;
    throw errorAt({ line: end + 1, column: fence.length + 1 }, `the closing fence ${problem}`, hint);
  }
  const next = lines.findIndex((text, index) => index > end && text.trim() !== '');
  if (/^-(?!--\s*polyrun)/.test(lines[next] ?? ''))
    throw errorAt({ line: next + 1, column: 1 }, 'a second frontmatter', 'join the two');
  return end + 1;
}

function rejectKeys(table: Record<string, unknown>): void {
  const own = isTable(table.package) ? table.package : {};
  const [key]: KeyPath[] = [
    ...REJECTED_TABLES.filter((name) => name in table).map((name) => [name]),
    ...REJECTED_PACKAGE_KEYS.filter((name) => name in own).map((name) => ['package', name]),
  ];
  if (!key) return;
  throw new PolyrunError(`'${key.join('.')}' is not allowed in a single-file package`, {
    key,
    onName: true,
    hint: 'remove it, or move the script into an ordinary Cargo package',
  });
}
