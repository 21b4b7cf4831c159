// Keeps a server's edits away from the header.
import { diffArrays } from 'diff';
import type { Position, TextEdit } from 'vscode-languageserver-protocol';
import { maskedIndex } from '../script/header.js';

/** A document as its server has it. */
export interface Guarded {
  text: string;
  /** Whether the line is in the header, or outside the section that the server was given. */
  isHidden(line: number): boolean;
  /** Whether polyrun has put text before the line's code, so that the server's columns are not the editor's. */
  isShifted(line: number): boolean;
  /** No code may be added above this line. */
  firstCodeLine: number;
  lineEnd: string;
}

interface Hunk {
  start: number;
  removed: number;
  added: string[];
}

function linesOf(text: string): string[] {
  return text.split(/(?<=\n)/).filter((line) => line !== '');
}

function hunksBetween(before: string, after: string): Hunk[] {
  const hunks: Hunk[] = [];
  let line = 0;
  for (const { added, removed, value } of diffArrays(linesOf(before), linesOf(after))) {
    const last = hunks.at(-1);
    const hunk = last && last.start + last.removed === line ? last : { start: line, removed: 0, added: [] };
    if ((added || removed) && hunk !== last) hunks.push(hunk);
    if (added) hunk.added = hunk.added.concat(value);
    else line += value.length;
    if (removed) hunk.removed += value.length;
  }
  return hunks;
}

function replacing(start: number, end: number, newText: string): TextEdit {
  return { range: { start: { line: start, character: 0 }, end: { line: end, character: 0 } }, newText };
}

/** Whole lines, and only those that differ, so that the cursor stays where it is. */
export function editsBetween(before: string, after: string): TextEdit[] {
  const lines = before.split('\n');
  const end = { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
  return hunksBetween(before, after).map(({ start, removed, added }) => {
    const edit = replacing(start, start + removed, added.join(''));
    return edit.range.end.line > end.line ? { ...edit, range: { ...edit.range, end } } : edit;
  });
}

function applied(text: string, edits: TextEdit[]): string {
  const lines = text.split(/(?<=\n)/);
  const offsetOf = ({ line, character }: Position): number =>
    lines.slice(0, line).join('').length + Math.min(character, lines[line]?.replace('\n', '').length ?? 0);
  const spans = edits.map(({ range, newText }) => ({
    start: offsetOf(range.start),
    end: offsetOf(range.end),
    newText,
  }));
  const lastFirst = spans.toSorted((a, b) => a.start - b.start).toReversed();
  return lastFirst.reduce(
    (result, { start, end, newText }) => result.slice(0, start) + newText + result.slice(end),
    text,
  );
}

function touchesHeader({ range: { start, end } }: TextEdit, { isHidden, firstCodeLine }: Guarded): boolean {
  // Joining a line to the header's would change that too.
  for (let line = start.line; line <= end.line; line++) if (isHidden(line)) return true;
  return start.line < firstCodeLine;
}

/** What an edit would do to the header is left out, and what it would add above the header goes below it. */
export function guarded(edits: TextEdit[], document: Guarded): TextEdit[] {
  const { text, isHidden, firstCodeLine, lineEnd } = document;
  const isMisplaced = ({ line, character }: Position): boolean => character > 0 && document.isShifted(line);
  // Half of a rename would be worse than none.
  if (edits.some(({ range }) => isMisplaced(range.start) || isMisplaced(range.end))) return [];
  const touching = edits.filter((edit) => touchesHeader(edit, document));
  const insertions: TextEdit[] = [];
  const removals: TextEdit[] = [];
  for (const { start, removed, added } of touching.length > 0 ? hunksBetween(text, applied(text, touching)) : []) {
    const lines = Array.from({ length: removed }, (_, index) => start + index).filter((line) => !isHidden(line));
    removals.push(...lines.map((line) => replacing(line, line + 1, '')));
    let at = lines[0] ?? Math.max(start, firstCodeLine);
    const count = linesOf(text).length;
    while (at > 0 && at < count && isHidden(at - 1) && isHidden(at)) at++;
    const code = added.filter((line) => maskedIndex(line) === undefined).join('');
    if (code !== '') insertions.push(replacing(at, at, code));
  }
  const all = [...insertions, ...removals, ...edits.filter((edit) => !touching.includes(edit))];
  return all.map((edit) => ({ ...edit, newText: edit.newText.replace(/\r?\n/g, lineEnd) }));
}
