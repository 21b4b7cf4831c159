// Changes one item of a top-level list in a YAML text, leaving all other characters as they are.
import { isMap, isScalar, isSeq, type Node, type Pair, type YAMLMap, type YAMLSeq } from 'yaml';
import { errorAtKey } from '../../model/errors.js';
import { Excerpt } from '../excerpt.js';
import { parseYaml } from '../yaml.js';
import { type Bracketed, insertItem, removeItem } from './brackets.js';
import { insertAt, lineBefore, linesAround, type Span, splice } from './spans.js';

/** Needs no quotes, also between brackets. */
const PLAIN = /^\w[\w.@/=+^~<>*!:-]*(?<!:)$/;

function spanOf(node: unknown): Span {
  return (node as Node).range?.slice(0, 2) as Span;
}

function find(text: string, key: string): { map?: YAMLMap; pair?: Pair; list?: YAMLSeq } {
  const lines = text.split('\n').map((line) => ({ text: line, line: 0, cut: 0 }));
  const map = parseYaml(new Excerpt(lines, { line: 0, column: 0 }, '')).contents;
  if (!isMap(map)) return {};
  const pair = map.items.find((each) => isScalar(each.key) && each.key.value === key);
  if (!pair) return { map };
  if (isSeq(pair.value)) return { map, pair, list: pair.value };
  throw errorAtKey([key], `'${key}' is an alias, which cannot be changed alone`, 'write the list out');
}

/** In the quotes that `like`, another item, has. */
function scalar(item: string, like: unknown): string {
  const style = isScalar(like) ? like.type : undefined;
  if (style === 'QUOTE_SINGLE' && !/\p{Cc}/u.test(item)) return `'${item.replaceAll("'", "''")}'`;
  if (style === 'QUOTE_DOUBLE') return JSON.stringify(item);
  if (PLAIN.test(item)) return item;
  return item.includes('"') && !/['\p{Cc}]/u.test(item) ? `'${item}'` : JSON.stringify(item);
}

function bracketed(list: YAMLSeq): Bracketed {
  return { whole: spanOf(list), items: list.items.map(spanOf) };
}

function bracketedPairs(map: YAMLMap): Bracketed {
  const items = map.items.map(({ key, value }): Span => [spanOf(key)[0], spanOf(value ?? key)[1]]);
  return { whole: spanOf(map), items };
}

/** From the line of its dash, which may be above it. */
function linesOfItem(text: string, item: unknown): Span {
  let [start, end] = linesAround(text, spanOf(item));
  while (start > 0 && !/^ *-\s/.test(text.slice(start))) [start] = linesAround(text, [start - 1, start]);
  return [start, end];
}

export function appendYaml(text: string, key: string, item: string): string {
  const { map, list } = find(text, key);
  const last = list?.items.at(-1);
  const written = scalar(item, last);
  if (list?.flow) return insertItem(text, bracketed(list), list.items.length, written);
  if (list) {
    const [start, end] = linesOfItem(text, last);
    const dash = /^ *- */.exec(text.slice(start))?.[0] as string;
    return insertAt(text, end, `${dash.replace(/-$/, '- ')}${written}\n`);
  }
  const pair = `${key}: [${written}]`;
  if (map?.flow) return insertItem(text, bracketedPairs(map), map.items.length, pair);
  return `${text}${map ? lineBefore(text, spanOf(map)[0]) : ''}${pair}\n`;
}

export function replaceYaml(text: string, key: string, index: number, item: string): string {
  const old = find(text, key).list?.items[index];
  const span = spanOf(old);
  // A block scalar holds the end of its last line.
  return splice(text, span, scalar(item, old) + (text[span[1] - 1] === '\n' ? '\n' : ''));
}

/** The key goes with its last item if it stands as `appendYaml` writes it. */
export function removeYaml(text: string, key: string, index: number): string {
  const { map, pair, list } = find(text, key) as Required<ReturnType<typeof find>>;
  const [keyStart, keyEnd] = spanOf(pair.key);
  const isOnly = list.items.length === 1;
  if (!list.flow) {
    const rest = splice(text, linesOfItem(text, list.items[index]));
    return isOnly ? insertAt(rest, text.indexOf(':', keyEnd) + 1, ' []') : rest;
  }
  const rest = removeItem(text, bracketed(list), index);
  if (!isOnly || pair !== map.items.at(-1) || !rest.startsWith(`${key}: []`, keyStart)) return rest;
  if (map.flow) return removeItem(text, bracketedPairs(map), map.items.length - 1);
  return rest.slice(keyStart) === `${key}: []\n` ? text.slice(0, linesAround(text, [keyStart, keyEnd])[0]) : rest;
}
