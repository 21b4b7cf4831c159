// Formats a script with its language's formatter. The header stays as it is, byte for byte.
import { PolyrunError } from '../model/errors.js';
import { type Script, shownName } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { findFile, scriptFrom } from '../script/find.js';
import { type Header, headerOf, maskedIndex } from '../script/header.js';
import { tagLinesOf } from '../script/manifest.js';
import { loadPart, type Part, partsOf } from '../script/parts.js';
import { decode, encode, lineEndOf, withUnixLineEnds } from '../util/text.js';
import { checkPart } from './check.js';
import { rewriteScript } from './rewrite.js';
import { maskedText, toolingOf } from './workspace/describe.js';
import { Tools } from './workspace/toolbox.js';

/** Says whether formatting changes the file. With `isDryRun` it is not written. */
export async function formatScript(word: string, options: Options, isDryRun: boolean): Promise<boolean> {
  const { script } = findFile(word);
  const text = await formattedText(script, options);
  if (text === decode(script.bytes).text) return false;
  if (!isDryRun) rewriteScript(script, text);
  return true;
}

/** With the file's own line ends. */
export async function formattedText(script: Script, options: Options): Promise<string> {
  const original = decode(script.bytes).text;
  const lines = original.split(/(?<=\n)/);
  const end = lineEndOf(original);
  // From the last, so that the line numbers of the others hold.
  for (const part of partsOf(script, options).toReversed()) {
    // An empty section has a line that the file lacks.
    if (part.script.section && part.script.text.trim() === '') continue;
    const first = part.script.linesBefore ?? 0;
    const count = part.script.text.split(/(?<=\n)/).length;
    const formatted = await formatPart(part);
    const kept = (line: string | number): string =>
      typeof line === 'number' ? (lines[first + line] as string) : line + end;
    lines.splice(first, count, ...formatted.map(kept));
  }
  const text = lines.join('');
  const tagsOf = (each: Script): string => JSON.stringify(tagLinesOf(each, options)?.sections.map(({ tag }) => tag));
  const after = scriptFrom(encode(text, script.encoding), script.path, script.invoked, script.stamp);
  if (
    !isSame(
      () => tagsOf(script),
      () => tagsOf(after),
    )
  )
    throw commentError(script, 'a tag line');
  return text;
}

/** What can no longer be read is not the same. */
function isSame(before: () => string, after: () => string): boolean {
  const read = (value: () => string): string | undefined => {
    try {
      return value();
    } catch (error) {
      if (error instanceof PolyrunError) return undefined;
      throw error;
    }
  };
  return read(before) === read(after);
}

/** A formatter moves comments and adds blanks to them, and polyrun reads some comments. */
function commentError(script: Script, what: string): PolyrunError {
  return new PolyrunError(
    `the formatter would make ${what} of a comment in ${shownName(script)}, which is left as it is`,
    {
      hint: 'reword or remove the comment that looks like one',
    },
  );
}

function headerText(script: Script, language: string): string {
  const lines = script.text.split('\n');
  return JSON.stringify(headerOf(script, language).lines.map((index) => lines[index]));
}

/** Each line is new text, or the index of a line of the header. */
async function formatPart(part: Part): Promise<(string | number)[]> {
  const { script, options } = part;
  const loaded = await loadPart(part);
  const { recipe, tooling } = await toolingOf(loaded, 'formatter');
  const output = await tooling.format({
    ...loaded,
    text: maskedText(script, recipe),
    tools: new Tools(options),
    errors: () => checkPart(part, Boolean(tooling.installsNothing)),
  });
  const lines = withUnixLineEnds(output).replace(/\n$/, '').split('\n');
  const restored = withHeader(output === '' ? [] : lines, script, headerOf(script, recipe.name));
  if (!restored)
    throw new PolyrunError(`the formatter would move the header of ${shownName(script)}, which is left as it is`, {
      hint: 'put the manifest at the top of the file, with a blank line after it',
    });
  const original = script.text.split('\n');
  const text = restored.map((line) => `${typeof line === 'number' ? original[line] : line}\n`).join('');
  if (headerText({ ...script, text }, recipe.name) !== headerText(script, recipe.name))
    throw commentError(script, 'a manifest');
  return restored;
}

/** Puts each unbroken run of the header's lines back in place of its masks. Undefined if they are no longer together. */
function withHeader(formatted: string[], script: Script, header: Header): (string | number)[] | undefined {
  const original = script.text.split('\n');
  const lines: (string | number)[] = [...formatted];
  const starts = header.lines.filter((index) => !header.lines.includes(index - 1));
  let from = 0;
  for (const start of starts) {
    const run = header.lines.filter(
      (index, at) => index - start === at - header.lines.indexOf(start) && index >= start,
    );
    // A line that opens or closes a comment was not masked.
    const standsFor = (line: string | number, index: number): boolean =>
      typeof line === 'string' && (maskedIndex(line) === index || line.trim() === original[index]?.trim());
    const first = lines.findIndex((line, at) => at >= from && standsFor(line, start));
    let last = first;
    for (const index of run.slice(1)) {
      do last++;
      while (lines[last] === '' && !standsFor('', index));
      if (!standsFor(lines[last] ?? -1, index)) return undefined;
    }
    if (first < 0 || (start === 0 && lines.slice(0, first).some((line) => line !== ''))) return undefined;
    const cut = start === 0 ? 0 : first;
    lines.splice(cut, last + 1 - cut, ...run);
    from = cut + run.length;
  }
  return lines;
}
