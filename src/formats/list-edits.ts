// Changes one item of a list in a YAML or TOML text, leaving all other characters as they are.
import { isMap, isScalar, isSeq, type Node } from 'yaml';
import { Excerpt } from './excerpt.js';
import { tomlItems } from './toml-syntax.js';
import { parseYaml } from './yaml.js';

export type Span = [start: number, end: number];

/** Without `index` the item is added; without `item` the one at `index` is removed. */
export interface ListChange {
  index?: number;
  item?: string;
}

export function splice(text: string, [start, end]: Span, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

/** The whole lines that a span is on, with the last one's end. */
export function linesAround(text: string, [start, end]: Span): Span {
  return [text.slice(0, start).lastIndexOf('\n') + 1, text.indexOf('\n', end - 1) + 1];
}

/** For items between brackets or braces, of which `close` is the place of the last. */
export function changeBracketed(text: string, items: Span[], close: number, { index, item }: ListChange): string {
  const span = items.at(index ?? -1);
  if (!span) return splice(text, [close, close], item);
  if (index !== undefined && item !== undefined) return splice(text, span, item);
  const [lineStart, lineEnd] = linesAround(text, span);
  const indent = text.slice(lineStart, span[0]);
  const comma = /^[ \t]*,[ \t]*/.exec(text.slice(span[1]))?.[0] ?? '';
  const hasOwnLine = indent.trim() === '' && /^\s*(#|$)/.test(text.slice(span[1] + comma.length, lineEnd));
  if (item === undefined) {
    if (hasOwnLine) return splice(text, [lineStart, lineEnd]);
    const before = comma ? 0 : (/,[ \t]*$/.exec(text.slice(lineStart, span[0]))?.[0].length ?? 0);
    return splice(text, [span[0] - before, span[1] + comma.length]);
  }
  if (!hasOwnLine) return splice(text, [span[1], span[1]], `, ${item}`);
  const added = splice(text, [lineEnd, lineEnd], `${indent}${item}${comma && ','}\n`);
  return comma ? added : splice(added, [span[1], span[1]], ',');
}

export function changeTomlList(text: string, key: string, { index, item }: ListChange): string {
  const quoted = item === undefined ? undefined : JSON.stringify(item);
  const items = tomlItems(text);
  const pair = items.find(({ path }) => path.length === 1 && path[0] === key)?.node;
  if (pair?.type === 'TOMLKeyValue' && pair.value.type === 'TOMLArray')
    return changeBracketed(
      text,
      pair.value.elements.map(({ range }) => range),
      pair.range[1] - 1,
      { index, item: quoted },
    );
  const last = items
    .slice(0, items.findIndex(({ node }) => node.type === 'TOMLTable') >>> 0)
    .findLast(({ node }) => node.parent.type === 'TOMLTopLevelTable');
  const at = last ? linesAround(text, last.node.range)[1] : 0;
  return splice(text, [at, at], `${key} = [${quoted}]\n`);
}

export function changeYamlList(text: string, key: string, { index, item: bare }: ListChange): string {
  const item = bare === undefined || /^\w[\w.@/=+-]*$/.test(bare) ? bare : JSON.stringify(bare);
  const lines = text.split('\n').map((line) => ({ text: line, line: 0, cut: 0 }));
  const map = parseYaml(new Excerpt(lines, { line: 0, column: 0 }, '')).contents;
  const spanOf = (node: unknown): Span => (node as Node).range?.slice(0, 2) as Span;
  const pair = isMap(map) ? map.items.find((each) => isScalar(each.key) && each.key.value === key) : undefined;
  if (!pair || !isSeq(pair.value)) {
    const start = isMap(map) ? spanOf(map)[0] : 0;
    if (isMap(map) && map.flow)
      return splice(text, [start + 1, start + 1], `${key}: [${item}]${map.items.length > 0 ? ', ' : ''}`);
    return `${text}${text.slice(text.slice(0, start).lastIndexOf('\n') + 1, start)}${key}: [${item}]\n`;
  }
  const items = pair.value.items.map(spanOf);
  if (pair.value.flow) return changeBracketed(text, items, spanOf(pair.value)[1] - 1, { index, item });
  const span = items.at(index ?? -1) as Span;
  const [lineStart, lineEnd] = linesAround(text, span);
  if (index === undefined) return splice(text, [lineEnd, lineEnd], `${text.slice(lineStart, span[0])}${item}\n`);
  if (item !== undefined) return splice(text, span, item);
  const colon = text.indexOf(':', spanOf(pair.key)[1]) + 1;
  return splice(splice(text, [lineStart, lineEnd]), [colon, colon], items.length === 1 ? ' []' : '');
}
