// Changes one item of the `//DEPS` lines.
import { errorAt } from '../../model/errors.js';
import { lineEndOf } from '../../util/text.js';
import { directivesIn, type Item } from '../jbang/directives.js';
import { isCoordinates } from '../jbang/read.js';
import { headLength, linesOf } from './block.js';

/** `index` counts the script's coordinates. Without `after` the item is removed, and past the last one it is added. */
export function editJBang(text: string, index: number, after: string | undefined): string {
  const lines = linesOf(text);
  const directives = directivesIn(lines.map((line) => line.replace(/\r?\n$/, '')));
  const deps = directives.filter(({ name }) => name === 'DEPS');
  const item: Item | undefined = deps.flatMap(({ items }) => items.filter(isCoordinates))[index];
  const spelt = after !== undefined && /[\s,;]/.test(after) ? `"${after}"` : after;
  if (!item) {
    const at =
      (deps.findLast(({ isGrab }) => !isGrab) ?? directives.findLast(({ name }) => name === 'JAVA'))?.line ??
      headLength(lines);
    const isUnended = at > 0 && !lines[at - 1]?.endsWith('\n');
    const added = isUnended ? `${lineEndOf(text)}//DEPS ${spelt}` : `//DEPS ${spelt}${lineEndOf(text)}`;
    return lines.toSpliced(at, 0, added).join('');
  }
  const directive = deps.find(({ items }) => items.includes(item));
  const line = lines[item.line - 1] as string;
  const [start, end] = [item.column - 1, item.column - 1 + item.length];
  const changed = (middle: string, from: number = start, to: number = end): string =>
    lines.with(item.line - 1, line.slice(0, from) + middle + line.slice(to)).join('');
  if (directive?.isGrab) {
    if (after !== undefined) return changed(withVersion(line.slice(start, end), item.text, after));
    if (/^[\s,]*$/.test(line.slice(0, start) + line.slice(end))) return lines.toSpliced(item.line - 1, 1).join('');
    throw errorAt(item, 'this @Grab shares its line with other code', 'remove it by hand');
  }
  if (spelt !== undefined) return changed(spelt);
  if (directive?.items.length === 1) return lines.toSpliced(item.line - 1, 1).join('');
  const next = directive?.items[directive.items.indexOf(item) + 1];
  return next ? changed('', start, next.column - 1) : changed('', line.slice(0, start).replace(/[\s,;]+$/, '').length);
}

function withVersion(grab: string, before: string, after: string): string {
  if (grab.includes(before)) return grab.replace(before, () => after);
  return grab.replace(/(\bversion\s*=\s*")[^"]*/, (_, start) => start + (after.split(/[:@]/)[2] ?? 'RELEASE'));
}
