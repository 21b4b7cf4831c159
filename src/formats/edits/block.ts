// A manifest's lines among those of its script. Each text has the file's own line ends.
import type { LineRange, ManifestSource } from '../../model/manifest.js';
import { lineEndOf, shebangOf } from '../../util/text.js';

/** Python's coding line and Emacs's mode line count only on the first two lines. */
const DECLARATION = /^[ \t\f]*#.*coding[:=]|^(#|\/\/).*-\*-.*-\*-/;
/** A line by which a shell starts a file of another language, and which no `//` comment may come before. */
const SHELL_LINE = /^\/\/\/?(usr\/)?bin\/|^\/\/.*"\$0"|^['"]:['"]\s*\/\//;

export function linesOf(text: string): string[] {
  return text === '' ? [] : text.split(/(?<=\n)/);
}

/** Gives the manifest the content `changed`. A line that stays, or is only altered, keeps its own prefix and end. */
export function withContent(text: string, written: ManifestSource, changed: string): string {
  const lines = linesOf(text);
  const before = written.lines.map((line) => line.text);
  const after = changed.split('\n').slice(0, -1);
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [old, now] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  let next = 0;
  const middle = now.map((line, index) => {
    const isAltered = next < old.length && (old.length === now.length || !now.includes(old[next] as string, index));
    const same = old.length === now.length ? -1 : old.indexOf(line, next);
    if (same < 0 && !isAltered) return written.prefix + line + lineEndOf(text);
    const at = head + Math.max(same, next);
    next = at - head + 1;
    const { text: was, cut } = written.lines[at] as ManifestSource['lines'][number];
    const whole = lines[written.first + at] as string;
    if (was === line) return whole;
    return was === ''
      ? written.prefix + line + lineEndOf(text)
      : whole.slice(0, cut) + line + whole.slice(cut + was.length);
  });
  return lines.toSpliced(written.first + head, old.length, ...middle).join('');
}

/** How many lines have to stay at the top. */
export function headLength(lines: string[]): number {
  const [first = '', second = ''] = lines;
  let length = 0;
  // nix-shell reads more lines of that kind.
  while (shebangOf(lines[length] ?? '') !== undefined) length++;
  if (SHELL_LINE.test(lines[length] ?? '')) length++;
  if (DECLARATION.test(second) && /^\s*(#|\/\/|$)/.test(first) && (length > 0 || second.includes('coding')))
    return Math.max(length, 2);
  return Math.max(length, DECLARATION.test(first) ? 1 : 0);
}

/** Puts a block at the top, below what has to come first. */
export function withBlock(text: string, block: string[]): string {
  const lines = linesOf(text);
  const at = headLength(lines);
  const end = lineEndOf(text);
  const [head, rest] = [lines.slice(0, at).join(''), lines.slice(at).join('')];
  if (head !== '' && !head.endsWith('\n')) return [head, ...block].join(end);
  // It would become part of the comment that follows, or the documentation of a Go package.
  const opener = /^(#|\/\/)/.exec(block[0] as string)?.[0];
  const needsGap = opener !== undefined && (rest.startsWith(opener) || rest.startsWith('package '));
  return head + [...block, ...(needsGap ? [''] : [])].map((line) => line + end).join('') + rest;
}

/** The texts that `withBlock` may have been given. */
export function textsWithout(text: string, { first, last }: LineRange): string[] {
  const lines = linesOf(text);
  const without = (end: number): string => lines.toSpliced(first - 1, end - first + 1).join('');
  if (!lines[last - 1]?.endsWith('\n')) return [without(last).replace(/\r?\n$/, '')];
  return lines[last]?.trim() === '' ? [without(last + 1), without(last)] : [without(last)];
}
