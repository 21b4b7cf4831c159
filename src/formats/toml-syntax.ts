// Where the keys and values of a TOML text stand.
import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import type { KeyPath } from '../model/errors.js';

export interface TomlItem {
  path: KeyPath;
  /** A table with its header, a key with its value, or an element of an array. */
  node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode;
}

/** Every item, in the order of the text. */
export function tomlItems(text: string): TomlItem[] {
  const items: TomlItem[] = [];
  const visit = (node: TomlItem['node'], path: KeyPath): void => {
    items.push({ path, node });
    const holder = node.type === 'TOMLKeyValue' ? node.value : node;
    if (holder.type === 'TOMLArray')
      for (const [index, element] of holder.elements.entries()) visit(element, [...path, index]);
    else if (holder.type !== 'TOMLValue') for (const pair of holder.body) visit(pair, [...path, ...namesOf(pair)]);
  };
  for (const node of parseTOML(text, { tomlVersion: '1.1' }).body[0].body) {
    visit(node, node.type === 'TOMLTable' ? node.resolvedKey : namesOf(node));
  }
  return items;
}

function namesOf(pair: AST.TOMLKeyValue): string[] {
  return pair.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
}

export function startsWith(path: KeyPath, start: KeyPath): boolean {
  return start.every((step, index) => path[index] === step);
}

/** The place of `key`, or of the nearest thing that holds it. */
export function offsetOfKey(text: string, key: KeyPath, onName?: boolean): number | undefined {
  let items: TomlItem[];
  try {
    items = tomlItems(text);
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
  for (let length = key.length; length > 0; length--) {
    const found = items.find((item) => startsWith(item.path, key.slice(0, length)));
    if (!found) continue;
    const { node, path } = found;
    return (node.type === 'TOMLKeyValue' && !onName && path.length === length ? node.value : node).range[0];
  }
  return undefined;
}
