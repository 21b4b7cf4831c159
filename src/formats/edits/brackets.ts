// Items between brackets or braces, parted by commas, as TOML and YAML both have them.
import { insertAt, lineBefore, linesAround, type Span, splice } from './spans.js';

export interface Bracketed {
  /** From the opening bracket to after the closing one. */
  whole: Span;
  items: Span[];
}

const INDENT = '    ';

/** The place of the comma after an item, which may be on a later line. */
function commaAfter(text: string, { whole, items }: Bracketed, index: number): number | undefined {
  const end = items[index]?.[1];
  if (end === undefined) return undefined;
  const gap = text.slice(end, items[index + 1]?.[0] ?? whole[1]);
  const at = gap.replace(/#.*/g, (comment) => ' '.repeat(comment.length)).indexOf(',');
  return at < 0 ? undefined : end + at;
}

/** Only a comma and a comment share its lines. */
function standsAlone(text: string, span: Span): boolean {
  const rest = text.slice(span[1], linesAround(text, span)[1]);
  return /^\s*,?\s*$/.test(lineBefore(text, span[0])) && /^\s*,?\s*(#.*)?\n$/.test(rest);
}

function separatorOf(text: string, { items: [first, second] }: Bracketed): string {
  const gap = first && second ? text.slice(first[1], second[0]) : '';
  return /^, *$/.test(gap) ? gap : ', ';
}

/** The new item gets the number `index`, and is laid out as its neighbour is. */
export function insertItem(text: string, list: Bracketed, index: number, item: string): string {
  const { whole, items } = list;
  const neighbour = items[index] ?? items.at(-1);
  if (!neighbour) {
    const margin = lineBefore(text, whole[1] - 1);
    if (margin.trim() !== '') return insertAt(text, whole[0] + 1, item);
    return insertAt(text, whole[1] - 1 - margin.length, `${margin}${INDENT}${item},\n`);
  }
  const indent = lineBefore(text, neighbour[0]);
  const hasOwnLine = standsAlone(text, neighbour) && indent.trim() === '';
  if (index < items.length) {
    if (!hasOwnLine) return insertAt(text, neighbour[0], item + separatorOf(text, list));
    // Above the comments that lead up to the next item.
    const previous = commaAfter(text, list, index - 1) ?? whole[0];
    return insertAt(text, text.indexOf('\n', previous) + 1, `${indent}${item},\n`);
  }
  const comma = commaAfter(text, list, items.length - 1);
  const [, lineEnd] = linesAround(text, neighbour);
  if (!hasOwnLine || (comma ?? 0) >= lineEnd) return insertAt(text, neighbour[1], separatorOf(text, list) + item);
  if (comma !== undefined) return insertAt(text, lineEnd, `${indent}${item},\n`);
  return insertAt(insertAt(text, lineEnd, `${indent}${item}\n`), neighbour[1], ',');
}

/** A comment goes with it only if the two have a line to themselves. */
export function removeItem(text: string, list: Bracketed, index: number): string {
  const span = list.items[index] as Span;
  const lines = linesAround(text, span);
  const [before, after] = [commaAfter(text, list, index - 1), commaAfter(text, list, index)];
  const isNear = (comma: number | undefined): comma is number =>
    comma !== undefined && comma >= lines[0] && comma < lines[1];
  const withoutComma = (from: string, comma: number | undefined): string =>
    comma === undefined ? from : splice(from, [comma, comma + 1]);
  const without = (cut: Span): string =>
    after === undefined ? withoutComma(splice(text, cut), before) : splice(withoutComma(text, after), cut);

  if (standsAlone(text, span)) {
    if (isNear(before) && isNear(after)) return splice(text, lines, `${lineBefore(text, before + 1)}\n`);
    return isNear(before) || isNear(after) ? splice(text, lines) : without(lines);
  }
  const next = list.items[index + 1];
  if (next && next[0] < lines[1]) return splice(text, [span[0], next[0]]);
  if (isNear(before)) return splice(text, [before, span[1]]);
  return without(span);
}
