// Changes values of a TOML text, leaving all other characters as they are.
import { isDeepStrictEqual } from 'node:util';
import type { AST } from 'toml-eslint-parser';
import type { KeyPath } from '../../model/errors.js';
import { isTable } from '../../util/table.js';
import { tomlKey, tomlValue } from '../../util/toml-value.js';
import { startsWith, type TomlItem, tomlItems } from '../toml-syntax.js';
import { type Bracketed, insertItem, removeItem } from './brackets.js';
import { insertAt, lineBefore, linesAround, type Span, splice } from './spans.js';

type Node = AST.TOMLTable | AST.TOMLContentNode;

function valueIn({ node }: TomlItem): Node {
  return node.type === 'TOMLKeyValue' ? node.value : node;
}

export function nodeAt(text: string, key: KeyPath): Node | undefined {
  const item = tomlItems(text).find(({ path }) => isDeepStrictEqual(path, key));
  return item && valueIn(item);
}

function bracketed(node: AST.TOMLArray | AST.TOMLInlineTable): Bracketed {
  const items = node.type === 'TOMLArray' ? node.elements : node.body;
  return { whole: node.range, items: items.map(({ range }) => range) };
}

/** The text of the first string at or below `key`, whose quotes a new one copies. */
function stringUnder(text: string, key: KeyPath): string {
  const nodes = tomlItems(text).flatMap((item) => (startsWith(item.path, key) ? [valueIn(item)] : []));
  const found = nodes.find((node) => node.type === 'TOMLValue' && node.kind === 'string');
  return found ? text.slice(...found.range) : '';
}

/** Adds an element to an array, or a key to a table. A table that is not there is added at the end. */
export function insertToml(text: string, key: KeyPath, value: unknown): string {
  const parent = key.slice(0, -1);
  const holder = nodeAt(text, parent);
  const written = tomlValue(value, stringUnder(text, parent));
  if (holder?.type === 'TOMLArray') return insertItem(text, bracketed(holder), Number(key.at(-1)), written);

  // With dotted keys, a table's pairs stand in one of the tables above it.
  const siblings = tomlItems(text).flatMap(({ path, node }) => {
    if (node.type !== 'TOMLKeyValue' || !startsWith(path, parent) || path.length === parent.length) return [];
    const depth = path.length - node.key.keys.length;
    return depth <= parent.length ? [{ node, depth }] : [];
  });
  const last = siblings.at(-1);
  const pair = `${tomlKey(key.slice(last?.depth ?? parent.length))} = ${written}`;
  const table = last?.node.parent ?? holder;
  if (table?.type === 'TOMLInlineTable') return insertItem(text, bracketed(table), table.body.length, pair);
  const above = last?.node ?? holder;
  if (above) return insertAt(text, linesAround(text, above.range)[1], `${lineBefore(text, above.range[0])}${pair}\n`);
  return parent.length === 0 ? `${pair}\n${text}` : `${text}[${tomlKey(parent)}]\n${pair}\n`;
}

/** Takes all that is at or below `key`, however many lines and headers it is spread over. */
export function removeToml(text: string, key: KeyPath): string {
  const node = tomlItems(text).find(({ path }) => startsWith(path, key))?.node;
  if (!node) return text;
  const { parent } = node;
  if (parent.type === 'TOMLArray')
    return removeItem(text, bracketed(parent), parent.elements.indexOf(node as AST.TOMLContentNode));
  if (parent.type === 'TOMLInlineTable')
    return removeToml(removeItem(text, bracketed(parent), parent.body.indexOf(node as AST.TOMLKeyValue)), key);
  const lines: Span = linesAround(text, node.range);
  const isSetApart = text.endsWith('\n\n', lines[0]) && (text[lines[1]] ?? '\n') === '\n';
  if (node.type === 'TOMLTable' && isSetApart) lines[0]--;
  return removeToml(splice(text, lines), key);
}

/** Makes the smallest changes that turn the value `before` into `after`. */
export function updateToml(text: string, key: KeyPath, before: unknown, after: unknown): string {
  if (isDeepStrictEqual(before, after)) return text;
  if (before === undefined) return insertToml(text, key, after);
  if (after === undefined) return removeToml(text, key);
  if (isTable(before) && isTable(after)) {
    // New keys come first, so that a table of dotted keys never vanishes on the way.
    const names = new Set([...Object.keys(after), ...Object.keys(before)]);
    return [...names].reduce((now, name) => updateToml(now, [...key, name], before[name], after[name]), text);
  }
  if (Array.isArray(before) && Array.isArray(after) && after.length >= before.length)
    return after.reduce((now: string, each, index) => updateToml(now, [...key, index], before[index], each), text);
  const { range } = nodeAt(text, key) as Node;
  return splice(text, range, tomlValue(after, text.slice(...range)));
}
