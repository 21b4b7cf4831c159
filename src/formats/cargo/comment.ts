// The manifests of rust-script, cargo-script and cargo-eval: `// cargo-deps:`, and a `cargo` fence in a doc comment.
import { errorAt } from '../../model/errors.js';
import { emptyManifest, type Manifest } from '../../model/manifest.js';
import { rustHeader } from '../../util/rust-tokens.js';
import type { Position } from '../../util/text.js';
import { shebangOf } from '../../util/text.js';
import { Excerpt, type ExcerptLine } from '../excerpt.js';
import type { ManifestMatch } from '../markers.js';
import { readCargoTable } from './table.js';

const SHORT_FORM = /^\/\/\s*cargo-deps\s*:/i;
const FENCE = /^(\s*)(`+|~+)/;
const SHORTEST_FENCE = 3;
/** A second manifest is an error, so there is no need to find a third. */
const MOST_MATCHES = 2;

/**
 * Only the comments before any code count. With `isLenient`, as in the tools themselves, the end of its comment also
 * closes a fence.
 */
export function findCargoComments(text: string, isLenient: boolean): ManifestMatch<Manifest>[] {
  if (!/cargo/i.test(text)) return [];
  // In a template for `eval`, this placeholder may come first.
  const comments = headerComments(text.replace('#{prelude}', (placeholder) => ' '.repeat(placeholder.length)));
  const seen = comments
    .filter(({ text, isFirst }) => isFirst && SHORT_FORM.test(text))
    .slice(0, MOST_MATCHES)
    .map(shortForm);
  const most = seen.length + MOST_MATCHES;
  for (const doc of docComments(comments)) {
    const match = fenceIn(text, doc, isLenient);
    if (match && seen.push(match) === most) break;
  }
  return seen.sort((a, b) => a.position.line - b.position.line);
}

/** The line of a comment manifest in a script whose runner reads none. It may stand under a frontmatter. */
export function commentManifestLine(text: string, frontmatterEnd = 0): number | undefined {
  const rest = text.split('\n').fill('', 0, frontmatterEnd).join('\n');
  return findCargoComments(rest, true)[0]?.position.line;
}

interface Comment extends Position {
  text: string;
  /** Nothing comes before it on its line. */
  isFirst: boolean;
}

function headerComments(text: string): Comment[] {
  const comments: Comment[] = [];
  let [line, lineStart, lineEnd, previousEnd] = [1, 0, text.indexOf('\n'), 0];
  for (const token of rustHeader(text, shebangOf(text)?.length)) {
    for (; lineEnd >= 0 && lineEnd < token.start; line++) {
      lineStart = lineEnd + 1;
      lineEnd = text.indexOf('\n', lineStart);
    }
    const column = token.start - lineStart + 1;
    if (token.kind === 'comment') comments.push({ text: token.text, line, column, isFirst: previousEnd <= lineStart });
    previousEnd = token.start + token.text.length;
  }
  return comments;
}

async function read(format: Manifest['format'], excerpt: Excerpt, last: number, prefix = ''): Promise<Manifest> {
  const written = { syntax: 'toml', prefix, lines: excerpt.lines, first: excerpt.opening.line, last } as const;
  return { ...emptyManifest(format), written, ...(await readCargoTable(excerpt)), runner: 'rust-script' };
}

function shortForm({ text, line, column }: Comment): ManifestMatch<Manifest> {
  const position = { line, column };
  const excerpt = (): Excerpt => new Excerpt(asTomlLines(text, text.indexOf(':') + 1, position), position);
  return { name: 'a cargo-deps line', position, last: line, read: () => read('cargo-deps', excerpt(), line) };
}

/** One line of TOML for each dependency. Only a comma outside strings, tables and arrays ends one. */
function asTomlLines(comment: string, from: number, { line, column }: Position): ExcerptLine[] {
  const lines: ExcerptLine[] = [{ text: '[dependencies]', line, cut: column - 1 }];
  let start = from;
  for (const end of [...separators(comment, from), comment.length]) {
    const piece = comment.slice(start, end);
    if (piece.trim())
      lines.push({ text: piece.includes('=') ? piece : `${piece} = "*"`, line, cut: column - 1 + start });
    start = end + 1;
  }
  return lines;
}

function* separators(list: string, from: number): Generator<number> {
  let [depth, quote] = [0, ''];
  for (let at = from; at < list.length; at++) {
    const mark = list[at] as string;
    if (quote === '"' && mark === '\\') at++;
    else if (quote) quote = mark === quote ? '' : quote;
    else if (`"'`.includes(mark)) quote = mark;
    else if ('[{'.includes(mark)) depth++;
    else if (']}'.includes(mark)) depth--;
    else if (mark === ',' && depth <= 0) yield at;
  }
}

/** Each block comment, and each unbroken run of line comments, that documents the file. */
function docComments(comments: Comment[]): ExcerptLine[][] {
  const docs: ExcerptLine[][] = [];
  for (const { text, line, column } of comments) {
    const cut = column + 2;
    if (text.startsWith('/*!')) docs.push(blockLines(text, line, cut));
    else if (/^\/\/[/!]/.test(text)) {
      if (docs.at(-1)?.at(-1)?.line !== line - 1) docs.push([]);
      docs.at(-1)?.push({ text: text.slice(3), line, cut });
    }
  }
  return docs;
}

function blockLines(text: string, line: number, firstCut: number): ExcerptLine[] {
  return text
    .slice(3, -2)
    .split('\n')
    .map((whole, index) => {
      const margin = /^\s*\*(?=\s|$)/.exec(whole)?.[0].length ?? 0;
      return { text: whole.slice(margin), line: line + index, cut: margin + (index === 0 ? firstCut : 0) };
    });
}

function closes(fence: string, { text }: ExcerptLine): boolean {
  const marks = text.trim();
  return marks.startsWith(fence) && /^(`+|~+)$/.test(marks);
}

function fenceIn(text: string, doc: ExcerptLine[], isLenient: boolean): ManifestMatch<Manifest> | undefined {
  for (let index = 0; index < doc.length; index++) {
    const opening = doc[index] as ExcerptLine;
    const [, indent = '', fence = ''] = FENCE.exec(opening.text) ?? [];
    const info = opening.text.slice(indent.length + fence.length);
    if (fence.length < SHORTEST_FENCE || info.includes('`')) continue;
    const first = index + 1;
    do index++;
    while (index < doc.length && !closes(fence, doc[index] as ExcerptLine));
    if (info.trim().toLowerCase() !== 'cargo') continue;
    const position = { line: opening.line, column: opening.cut + indent.length + 1 };
    if (index === doc.length && !isLenient)
      throw errorAt(position, 'the cargo block is not closed', `end it with '${fence}' in the same comment`);
    const body = doc.slice(first, index).map(({ text, line, cut }) => {
      const blanks = Math.min(indent.length, text.length - text.trimStart().length);
      return { text: text.slice(blanks), line, cut: cut + blanks };
    });
    const prefix = text
      .split('\n', position.line)
      .at(-1)
      ?.slice(0, position.column - 1)
      .replace('/*!', '   ');
    const last = opening.line + body.length + 1;
    return {
      name: 'a cargo block',
      position,
      last,
      read: () => read('cargo-comment', new Excerpt(body, position), last, prefix),
    };
  }
  return undefined;
}
