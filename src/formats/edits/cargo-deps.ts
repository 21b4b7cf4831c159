// Carries a change of the TOML that a `// cargo-deps:` line stands for back into that line.
import type { ManifestSource } from '../../model/manifest.js';
import { type Bracketed, insertItem, removeItem } from './brackets.js';
import { type Span, splice } from './spans.js';

/** `toml` has one line more, one less or one other than `written`. A list may not be empty, so its line goes. */
export function changeShortForm(line: string, written: ManifestSource, toml: string): string {
  const pieces = written.lines.slice(1);
  const after = toml.split('\n').slice(1, -1);
  if (after.length === 0) return '';
  const items = pieces.map(({ text, cut }): Span => {
    const own = line.startsWith(text, cut) ? text : (text.split('=')[0] as string);
    return [cut + own.length - own.trimStart().length, cut + own.trimEnd().length];
  });
  const end = line.trimEnd().length;
  const list: Bracketed = { whole: [line.indexOf(':'), end], items };
  const short = (pair: string): string => pair.replace(/\s*=\s*/, '=').replace(/=["']\*["']$/, '');
  if (after.length > pieces.length) {
    const item = short((after.at(-1) as string).trim());
    return items.length === 0 ? splice(line, [end, end], ` ${item}`) : insertItem(line, list, items.length, item);
  }
  const index = pieces.findIndex(({ text }, at) => text !== after[at]);
  const span = items[index];
  if (!span) return line;
  if (after.length < pieces.length) return removeItem(line, list, index);
  const pair = (after[index] as string).trim();
  return splice(line, span, line.slice(...span).includes('=') ? pair : short(pair));
}
