// Completion and hover for the keys of a manifest, from its schema.
import type { CompletionItem, Hover, Position } from 'vscode-languageserver-protocol';
import { languageNames } from '../actions/languages.js';
import type { Header } from '../script/header.js';

const PROPERTY = 10;
const VALUE = 12;

interface Schema {
  description?: string;
  properties?: Record<string, Schema>;
  items?: Schema;
}

interface KeyLine {
  /** The keys that may stand on it. */
  keys: Record<string, Schema>;
  isToml: boolean;
  /** Without the comment's prefix, which is this wide. */
  text: string;
  cut: number;
}

function indentOf(line: string): number {
  return /^[\s-]*/.exec(line)?.[0].length ?? 0;
}

/** The keys that the last of `lines` lies under. */
function parentsIn(lines: string[], isToml: boolean): string[] {
  const above = lines.slice(0, -1).filter((line) => line.trim() !== '');
  if (isToml)
    return (
      above
        .flatMap((line) => /^\s*\[+([\w.-]+)\]/.exec(line)?.[1] ?? [])
        .at(-1)
        ?.split('.') ?? []
    );
  const parents: string[] = [];
  let indent = indentOf(lines.at(-1) ?? '');
  for (const line of above.toReversed()) {
    if (indentOf(line) >= indent) continue;
    indent = indentOf(line);
    parents.unshift(/[\w-]*/.exec(line.slice(indent))?.[0] ?? '');
  }
  return parents;
}

/** Undefined unless the line lies between the fences of a manifest that has a schema. */
function keyLineAt(text: string, manifests: Header['manifests'], index: number): KeyLine | undefined {
  const manifest = manifests.find(({ position, last }) => index >= position.line && index < last - 1);
  if (!manifest?.schema) return undefined;
  const all = text.split('\n');
  const cut = manifest.position.column - 1;
  const isToml = /^(\+\+\+|\/\/\/)/.test(all[manifest.position.line - 1]?.slice(cut) ?? '');
  const lines = all.slice(manifest.position.line, index + 1).map((line) => line.slice(cut));
  const inner = (schema: Schema | undefined, name: string): Schema | undefined =>
    schema?.properties?.[name]?.items ?? schema?.properties?.[name];
  const schema = parentsIn(lines, isToml).reduce(inner, manifest.schema as Schema);
  return { keys: schema?.properties ?? {}, isToml, text: lines.at(-1) ?? '', cut };
}

export function completeKey(
  text: string,
  manifests: Header['manifests'],
  { line, character }: Position,
): CompletionItem[] {
  const found = keyLineAt(text, manifests, line);
  if (!found || character < found.cut) return [];
  const before = found.text.slice(0, character - found.cut);
  const typed = /[\w+-]*$/.exec(before)?.[0] ?? '';
  const range = { start: { line, character: character - typed.length }, end: { line, character } };
  if ('lang' in found.keys && /^lang\s*[:=]\s*["']?[\w+]*$/.test(before))
    return languageNames().map((label) => ({ label, kind: VALUE, textEdit: { range, newText: label } }));
  if (!/^\s*(- +)?[\w-]*$/.test(before)) return [];
  const separator = /^[\w-]*\s*[:=]/.test(found.text.slice(before.length)) ? '' : found.isToml ? ' = ' : ': ';
  return Object.entries(found.keys).map(([label, { description }]) => ({
    label,
    kind: PROPERTY,
    documentation: description,
    textEdit: { range, newText: label + separator },
  }));
}

export function hoverKey(text: string, manifests: Header['manifests'], { line, character }: Position): Hover | null {
  const found = keyLineAt(text, manifests, line);
  const [, before = '', name = ''] = /^([\s[-]*)([\w-]+)/.exec(found?.text ?? '') ?? [];
  const start = (found?.cut ?? 0) + before.length;
  const description = found && Object.hasOwn(found.keys, name) ? found.keys[name]?.description : undefined;
  if (!description || character < start || character > start + name.length) return null;
  const range = { start: { line, character: start }, end: { line, character: start + name.length } };
  return { contents: { kind: 'plaintext', value: `${name}: ${description}` }, range };
}
