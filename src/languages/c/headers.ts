// The files that one source reads, and the paths at which they were sought first.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isUserFile, outsideCache } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { parseDepfile } from '../../util/depfile.js';
import { beside, isInside, namesIn, readText, statOf } from '../../util/files.js';
import { unwrapped, valuesOf } from './arguments.js';
import { ask } from './ask.js';
import type { Include, SearchPath } from './preprocessed.js';
import { includesIn, searchPathIn } from './preprocessed.js';
import { noteRead, noteSearch, noteSought } from './search.js';

const DEPFILE = '.source-deps';
const NAME = String.raw`"[^"\n]+"|<[^>\n]+>`;
/** Lookups of which the preprocessor prints nothing. The operand is a name or a macro. */
const TEST = new RegExp(String.raw`(?:__has_(?:include|embed)(_next)?\s*\(|#\s*embed\b)\s*(${NAME}|\w+)`, 'g');
const ASSEMBLER_INCLUDE = /\.(?:incbin|include)(?:\s|\\t)*\\?"([^"\\\n]+)\\?"/g;

export async function noteHeaders(compiler: string[], source: string[], context: JobContext): Promise<void> {
  const { work } = context;
  const main = beside(work, source.at(-1) as string);
  const words = unwrapped(compiler);
  // Plain assembly is not preprocessed.
  if (source.length === 1 && main.endsWith('.s')) return noteAssembled(readText(main) ?? '', words, context);

  const { output, search, files } = await preprocess(compiler, source, context);
  for (const file of files) noteRead(file, context);
  for (const folder of search.missing) noteSought(beside(work, folder), context);

  const forced = ['-include', '-imacros', '--include', '--imacros']
    .flatMap((option) => valuesOf(option, words))
    .map((name): Include => ({ name, isQuoted: true, isNext: false, from: '' }));
  const includes = [...forced, ...includesIn(output)];
  const candidates = (include: Include): string[] => candidatesFor(include, search, work);
  const found = new Set([main, ...includes.map((include) => noteSearch(candidates(include), context))]);
  // Only the first header can be precompiled.
  for (const include of includes.slice(0, forced.length + 1)) notePrecompiled(candidates(include), context);

  const unexplained = files.filter((file) => !found.has(file));
  const implied = unexplained.flatMap((file) => waysToName(file, search, context));
  for (const include of implied) noteSearch(candidates(include), context);
  for (const include of testsIn(files, words)) noteSearch(candidates(include), context);
  // The text of an `asm` statement may be written in several literals.
  noteAssembled(output.replace(/(?<!\\)"\s*(?:^#.*\s*)*"/gm, ''), words, context);
}

async function preprocess(
  compiler: string[],
  source: string[],
  context: JobContext,
): Promise<{ output: string; search: SearchPath; files: string[] }> {
  const { work, label } = context;
  const depfile = beside(work, DEPFILE);
  const question = ['-E', '-dI', '-v', '-w', '-fpch-preprocess', '-MD', '-MF', DEPFILE];
  const { stdout, stderr, failed } = await ask([...compiler, ...question, ...source], context);
  const search = searchPathIn(stderr);
  const listed = parseDepfile(readText(depfile) ?? '');
  fs.rmSync(depfile, { force: true });
  if (failed || !search || !listed) {
    const message = `${label} failed: the compiler did not list what ${source.at(-1)} reads and where it searches`;
    throw new PolyrunError(message, { output: stderr, hint: 'use GCC or Clang' });
  }
  // Some compilers leave `$$` as it is.
  const spelled = (file: string): string => (fs.existsSync(file) ? file : file.replaceAll('$', '$$$$'));
  return { output: stdout, search, files: listed.files.map((file) => spelled(beside(work, file))) };
}

function candidatesFor({ name, isQuoted, isNext, from }: Include, search: SearchPath, work: string): string[] {
  if (path.isAbsolute(name)) return [name];
  const includer = beside(work, from || '-');
  const absolute = (folders: string[]): string[] => folders.map((folder) => beside(work, folder));
  const all = absolute([...search.quoted, ...search.angled]);
  const next = all.findIndex((folder) => beside(folder, name) === includer) + 1;
  let folders = isQuoted ? [path.dirname(includer), ...all] : absolute(search.angled);
  if (isNext) folders = (next > 0 ? all.slice(next) : folders).filter((folder) => beside(folder, name) !== includer);
  return folders.map((folder) => beside(folder, name));
}

/** For a file that no printed directive names, such as `stdc-predef.h` or what the file of `-imacros` includes. */
function waysToName(file: string, search: SearchPath, context: JobContext): Include[] {
  const folders = search.angled.map((folder) => beside(context.work, folder)).filter((each) => isInside(file, each));
  const isQuoted = isUserFile(file, context);
  return folders.map((folder) => ({ name: file.slice(folder.length + 1), isQuoted, isNext: false, from: '' }));
}

/** Where the operand is a macro, each name that a directive or a `-D` spells may be the one. */
function testsIn(files: string[], words: string[]): Include[] {
  const texts = files.map((file) => ({ from: file, text: (readText(file) ?? '').replace(/\\\r?\n/g, '') }));
  const defined = valuesOf('-D', words).map((definition) => `#define ${definition}`);
  let spelled: string[] | undefined;
  const namesFor = (operand: string): string[] => {
    if (/^["<]/.test(operand)) return [operand];
    spelled ??= [...defined, ...texts.map(({ text }) => text)].flatMap(namesInDirectives);
    return spelled;
  };
  return texts.flatMap(({ from, text }) =>
    [...text.matchAll(TEST)]
      .filter((test) => !/#\s*define\s+$/.test(text.slice(Math.max(0, test.index - 20), test.index)))
      .flatMap(([, next, operand]) =>
        namesFor(operand as string).map((name) => ({
          name: name.slice(1, -1),
          isQuoted: name.startsWith('"'),
          isNext: next !== undefined,
          from,
        })),
      ),
  );
}

function namesInDirectives(text: string): string[] {
  const lines = text.match(/^[ \t]*#[ \t]*(?:define|if|elif)\b.*/gm) ?? [];
  return lines.flatMap((line) => line.match(/"[\w./+-]+\.\w+"|<[\w./+-]+>/g) ?? []);
}

/** A precompiled header is tried before each candidate, and may be a folder of several. */
function notePrecompiled(candidates: string[], context: JobContext): void {
  for (const header of candidates) {
    for (const file of [`${header}.gch`, `${header}.pch`]) {
      noteSearch([file], context);
      const folder = statOf(file)?.isDirectory() ? outsideCache(file, context) : undefined;
      if (folder === undefined || !isUserFile(folder, context)) continue;
      context.reported.listings.add(folder);
      for (const name of namesIn(folder)) noteRead(beside(folder, name), context);
    }
    if (statOf(header)?.isFile()) return;
  }
}

/** The assembler searches its working folder, and then those of `-I`. */
function noteAssembled(text: string, words: string[], context: JobContext, seen: Set<string> = new Set()): void {
  const folders = ['.', ...valuesOf('-I', words)].map((folder) => beside(context.work, folder));
  for (const [directive, name] of text.matchAll(ASSEMBLER_INCLUDE)) {
    const candidates = folders.map((folder) => beside(folder, name as string));
    const file = noteSearch(candidates, context);
    if (file === undefined || seen.has(file) || !directive.startsWith('.include')) continue;
    noteAssembled(readText(file) ?? '', words, context, seen.add(file));
  }
}
