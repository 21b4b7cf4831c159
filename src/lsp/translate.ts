// Swaps the URIs in a message between the editor's and a server's.
import { fileURLToPath } from 'node:url';
import type { TextEdit } from 'vscode-languageserver-protocol';
import { isTable, type Table } from '../util/table.js';

const URI_KEYS = new Set(['uri', 'targetUri', 'oldUri', 'newUri', 'scopeUri', 'baseUri']);
/** A server's own notes, which have to come back to it as they were. */
const OPAQUE_KEYS = new Set(['data', 'arguments']);

export interface Translation {
  uri(uri: string): string;
  /** `uri` is the translated one, or undefined for the document that was asked about. */
  edits?(edits: TextEdit[], uri: string | undefined): TextEdit[];
  command?(command: Table): Table;
  /** Whether creating, renaming or deleting the file is left out. `uri` is as the server has it. */
  isFixed?(uri: string): boolean;
}

export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export function translated<T>(value: T, translation: Translation): T {
  const edits = (list: unknown, uri?: string): unknown =>
    (Array.isArray(list) && translation.edits?.(list, uri)) || list;
  const isDropped = (item: unknown): boolean =>
    isTable(item) &&
    /^(rename|delete)$/.test(String(item.kind)) &&
    Boolean(translation.isFixed?.(String(item.oldUri ?? item.uri)));

  function field(key: string, each: unknown, holder: Table): unknown {
    if (OPAQUE_KEYS.has(key)) return each;
    if (URI_KEYS.has(key) && typeof each === 'string') return translation.uri(each);
    if (key === 'additionalTextEdits') return edits(each);
    if (key === 'edits' && isTable(holder.textDocument))
      return edits(each, translation.uri(String(holder.textDocument.uri)));
    if (key !== 'changes' || !isTable(each)) return walk(each);
    const byFile = Object.entries(each).map(([uri, list]) => [translation.uri(uri), list] as const);
    return Object.fromEntries(byFile.map(([uri, list]) => [uri, edits(list, uri)]));
  }

  function walk(item: unknown): unknown {
    if (Array.isArray(item)) return item.filter((each) => !isDropped(each)).map(walk);
    if (!isTable(item)) return item;
    if (typeof item.command === 'string' && 'title' in item) return translation.command?.(item) ?? item;
    return Object.fromEntries(Object.entries(item).map(([key, each]) => [key, field(key, each, item)]));
  }

  return walk(value) as T;
}
