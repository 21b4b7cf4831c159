// Adds, replaces or removes one dependency, in the format that the script already uses.
import type { Manifest, ManifestSource } from '../model/manifest.js';
import { lineEndOf, shebangOf } from '../util/text.js';
import { changeBracketed, changeTomlList, changeYamlList, type ListChange, linesAround, splice } from './list-edits.js';
import { startsWith, tomlItems } from './toml-syntax.js';

/** For a list, `item` is its text. For a Cargo manifest, it is the TOML of the crate's value. */
export interface DependencyChange extends ListChange {
  name: string;
}

/** `text` has the file's own line ends, and so has the result. */
export function changeDependency(text: string, manifest: Manifest, change: DependencyChange): string {
  const written = manifest.written as ManifestSource;
  const lines = text.split(/(?<=\n)/);
  if (manifest.format === 'cargo-deps')
    return lines.with(written.first - 1, changeShortForm(lines[written.first - 1] as string, written, change)).join('');
  const before = written.lines.map((line) => `${line.text}\n`);
  const key = manifest.format === 'pep-723' ? 'dependencies' : 'deps';
  const changeList = written.syntax === 'yaml' ? changeYamlList : changeTomlList;
  const changed = manifest.cargo ? changeCargoTable(before.join(''), change) : changeList(before.join(''), key, change);
  // A line that is still there keeps its own prefix and end.
  let next = 0;
  const body = changed
    .split(/(?<=\n)/)
    .filter(Boolean)
    .map((line) => {
      const kept = before.indexOf(line, next);
      if (kept < 0) return written.prefix + line.slice(0, -1) + lineEndOf(text);
      next = kept + 1;
      return lines[written.first + kept] as string;
    });
  return lines.toSpliced(written.first, before.length, ...body).join('');
}

function changeShortForm(
  line: string,
  { lines: [, ...pieces] }: ManifestSource,
  { name, item }: DependencyChange,
): string {
  const spans = pieces.map(({ text, cut }): [number, number] => {
    const own = line.startsWith(text, cut) ? text : (text.split('=')[0] as string);
    return [cut + own.length - own.trimStart().length, cut + own.trimEnd().length];
  });
  const found = pieces.findIndex(({ text }) => text.split('=')[0]?.trim() === name);
  if (item === undefined && pieces.length === 1) return '';
  const change = { index: found < 0 ? undefined : found, item: item && (item === '"*"' ? name : `${name}=${item}`) };
  return changeBracketed(line, spans, line.trimEnd().length, change);
}

function changeCargoTable(text: string, { name, item }: DependencyChange): string {
  const items = tomlItems(text);
  const table = items.find(({ path }) => path.length === 1 && path[0] === 'dependencies')?.node;
  const own = items.filter(({ path }) => startsWith(path, ['dependencies', name]));
  const [first] = own;
  const entry = item && `${name} = ${item}`;
  if (table?.type === 'TOMLKeyValue' && table.value.type === 'TOMLInlineTable') {
    const index = table.value.body.findIndex(({ range }) => range[0] === first?.node.range[0]);
    return changeBracketed(
      text,
      table.value.body.map(({ range }) => range),
      table.range[1] - 1,
      { index: index < 0 ? undefined : index, item: entry },
    );
  }
  if (first?.node.type === 'TOMLKeyValue' && first.path.length === 2 && item)
    return splice(text, first.node.value.range, item);
  if (first) {
    const without = splice(text, linesAround(text, first.node.range));
    return changeCargoTable(without, { name, item });
  }
  if (!entry) return text;
  const dotted = items.findLast(
    ({ path, node }) =>
      path[0] === 'dependencies' && node.type === 'TOMLKeyValue' && node.parent.type === 'TOMLTopLevelTable',
  );
  const neighbour = table ?? dotted?.node;
  if (!neighbour) return `${text}[dependencies]\n${entry}\n`;
  const [, at] = linesAround(text, neighbour.range);
  return splice(text, [at, at], `${table ? '' : 'dependencies.'}${entry}\n`);
}

/** Puts an empty manifest at the top, below what has to come first. */
export function withEmptyManifest(text: string, block: string[]): string {
  const lines = text.split(/(?<=\n)/);
  let at = shebangOf(text) === undefined ? 0 : 1;
  if (/^#.*coding[:=]/.test(lines[at] ?? '')) at++;
  const end = lineEndOf(text);
  const head = lines.slice(0, at).join('');
  return [
    head,
    head === '' || head.endsWith('\n') ? '' : end,
    ...block.map((line) => line + end),
    ...lines.slice(at),
  ].join('');
}
