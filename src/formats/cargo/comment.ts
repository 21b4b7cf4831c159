// The manifests of rust-script, cargo-script and cargo-eval: `// cargo-deps:`, and a `cargo` fence in a doc comment.
import { errorAt } from '../../model/errors.js';
import { emptyManifest, type Manifest } from '../../model/manifest.js';
import { type RustToken, rustHeader, rustTokens } from '../../util/rust-tokens.js';
import type { Position } from '../../util/text.js';
import { positionOf, shebangOf } from '../../util/text.js';
import { Excerpt, type ExcerptLine } from '../excerpt.js';
import type { ManifestMatch } from '../markers.js';
import { readCargoTable } from './table.js';

const SHORT_FORM = /^\/\/\s*cargo-deps\s*:/i;
const FENCE = /^(\s*)(`{3,}|~{3,})\s*([^`]*)$/;

/** With `isLenient`, as in the tools themselves, the end of its comment also closes a fence. */
export function findCargoComments(text: string, isLenient: boolean): ManifestMatch<Manifest>[] {
  const from = shebangOf(text)?.length ?? 0;
  const seen = [
    ...(/cargo-deps/i.test(text) ? shortForms(text, from) : []),
    ...(/(```|~~~)\s*cargo/i.test(text)
      ? docComments(text, from).flatMap((doc) => fenceIn(text, doc, isLenient) ?? [])
      : []),
  ];
  return seen.sort((a, b) => a.position.line - b.position.line);
}

async function read(format: Manifest['format'], excerpt: Excerpt, last: number, prefix = ''): Promise<Manifest> {
  const written = { syntax: 'toml', prefix, lines: excerpt.lines, first: excerpt.opening.line, last } as const;
  return { ...emptyManifest(format), written, ...(await readCargoTable(excerpt)), runner: 'rust-script' };
}

function shortForms(text: string, from: number): ManifestMatch<Manifest>[] {
  const seen: ManifestMatch<Manifest>[] = [];
  for (const token of rustTokens(text, from)) {
    const keyword = SHORT_FORM.exec(token.text)?.[0];
    if (!keyword || text.slice(text.lastIndexOf('\n', token.start) + 1, token.start).trim() !== '') continue;
    const position = positionOf(text, token.start);
    const excerpt = (): Excerpt => new Excerpt(asTomlLines(token.text, keyword.length, position), position);
    seen.push({
      name: 'a cargo-deps line',
      position,
      last: position.line,
      read: () => read('cargo-deps', excerpt(), position.line),
    });
    if (seen.length > 1) break;
  }
  return seen;
}

/** One line of TOML for each dependency. Only a comma outside strings, tables and arrays ends one. */
function asTomlLines(comment: string, from: number, { line, column }: Position): ExcerptLine[] {
  const lines: ExcerptLine[] = [{ text: '[dependencies]', line, cut: column - 1 }];
  let [start, depth] = [from, 0];
  for (const { 0: mark, index } of `${comment},`.matchAll(/"(?:[^"\\]|\\.)*"|'[^']*'|[[\]{},]/g)) {
    depth += /^[[{]/.test(mark) ? 1 : /^[\]}]/.test(mark) ? -1 : 0;
    if (mark !== ',' || (depth > 0 && index < comment.length)) continue;
    const piece = comment.slice(start, index);
    if (piece.trim())
      lines.push({ text: piece.includes('=') ? piece : `${piece} = "*"`, line, cut: column - 1 + start });
    start = index + 1;
  }
  return lines;
}

/** Each block comment, and each unbroken run of line comments, that documents the file. */
function docComments(text: string, from: number): ExcerptLine[][] {
  const docs: ExcerptLine[][] = [];
  let [line, counted] = [1, 0];
  for (const token of rustHeader(text, from)) {
    line += positionOf(text.slice(counted, token.start), Infinity).line - 1;
    counted = token.start;
    const cut = token.start - text.lastIndexOf('\n', token.start) + 2;
    if (token.text.startsWith('/*!')) docs.push(blockLines(token, line, cut));
    else if (/^\/\/[/!]/.test(token.text)) {
      if (docs.at(-1)?.at(-1)?.line !== line - 1) docs.push([]);
      docs.at(-1)?.push({ text: token.text.slice(3), line, cut });
    }
  }
  return docs;
}

function blockLines({ text }: RustToken, line: number, firstCut: number): ExcerptLine[] {
  return text
    .slice(3, -2)
    .split('\n')
    .map((whole, index) => {
      const margin = /^\s*\*(?=\s|$)/.exec(whole)?.[0].length ?? 0;
      return { text: whole.slice(margin), line: line + index, cut: margin + (index === 0 ? firstCut : 0) };
    });
}

function fenceIn(text: string, doc: ExcerptLine[], isLenient: boolean): ManifestMatch<Manifest> | undefined {
  for (let index = 0; index < doc.length; index++) {
    const opening = doc[index] as ExcerptLine;
    const [, indent = '', fence, info = ''] = FENCE.exec(opening.text) ?? [];
    if (!fence) continue;
    const closing = new RegExp(`^\\s*${fence}+\\s*$`);
    const first = index + 1;
    do index++;
    while (index < doc.length && !closing.test((doc[index] as ExcerptLine).text));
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
