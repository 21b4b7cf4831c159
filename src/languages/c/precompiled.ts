// A precompiled header for the system headers with which a C++ script starts.
import fs from 'node:fs';
import path from 'node:path';
import type { Accelerator, JobContext } from '../../build/step-api.js';
import {
  acceleratorFor,
  changedSince,
  isBeingEdited,
  isUserFile,
  makeAccelerator,
  runQuietly,
  scriptName,
} from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { parseDepfile } from '../../util/depfile.js';
import { beside, namesIn, readText, realPathOf } from '../../util/files.js';
import { type Stamps, stampAt, stampsHold, stampsOf } from '../../util/stamp.js';
import { withoutLinkerFlags } from './arguments.js';
import type { Compilation } from './compilation.js';
import { leadingIncludes } from './leading-includes.js';
import { searchPathIn } from './preprocessed.js';

const HEADER = 'polyrun-leading.h';
/** Flags that neither name a file nor change where headers are sought. */
const HARMLESS_FLAG =
  /^-(O\w*|std=\S+|[DU]\w+(=.*)?|W(?![pa],)\S+|w|pedantic(-errors)?|pthread|m[\w.=-]+|l[\w.+-]+|static\S*|s|f(no-)?(exceptions|rtti|fast-math|unroll-loops|permissive|coroutines|concepts|openmp|strict-aliasing|wrapv|PI[CE]|pi[ce]))$/;

/** `extra` are further words for the compiler, and `known` the files that it lists and does not open. */
export type Compile = (extra: string[], known: string[]) => Promise<void>;

export async function withPrecompiledHeader(whole: Compilation, context: JobContext, compile: Compile): Promise<void> {
  const { names, rest } = leadingIncludes(fs.readFileSync(sourceOf(context), 'latin1'));
  const { compiler, fixedWords } = whole;
  const flags = whole.options.slice(whole.options.indexOf('-iquote') + 2);
  const isHarmless = [...compiler.slice(1), ...fixedWords, ...flags].every((flag) => HARMLESS_FLAG.test(flag));
  const words = [...compiler, ...withoutLinkerFlags(flags)];
  const madeWith = [names, words, stampAt(compiler[0] as string), context.env.SDKROOT];
  const accelerator =
    names.length > 0 && isHarmless && acceleratorFor(context, `precompiled header ${scriptName(context)}`, madeWith);
  if (!accelerator) return compile([], []);

  const isEdited = isBeingEdited(context);
  const found = accelerator.find();
  if (!found) {
    const making = isEdited && makeAccelerator(accelerator, () => precompile(words, names, accelerator, context));
    // Beside the build and not before it, so that a second core hides the cost.
    return compile([], []).finally(() => making);
  }
  const headers = Object.keys(found.sources).filter((file) => !file.endsWith('/'));
  if (isShadowed(headers, context)) return compile([], []);
  const header = path.join(accelerator.folder, HEADER);
  try {
    await withSource(rest, context, () => compile(['-include', header], [...headers, ...Object.keys(found.own)]));
    // No lock is held, so a build of another version may have put its own header there.
    if (stampsHold(found.own)) return;
  } catch (error) {
    // The messages must come from the real source: they quote its includes, and say where to add one.
    if (!(error instanceof PolyrunError)) throw error;
  }
  await compile([], []);
}

function sourceOf({ work, job }: JobContext): string {
  return path.join(work, job.source as string);
}

async function precompile(
  words: string[],
  names: string[],
  { folder }: Accelerator,
  context: JobContext,
): Promise<Stamps | undefined> {
  const header = path.join(folder, HEADER);
  fs.writeFileSync(header, names.map((name) => `#include <${name}>\n`).join(''));
  const command = [...words, '-MD', '-MF', 'headers', '-x', 'c++-header', header, '-o', `${header}.gch`];
  // What a header has to say, such as that it is deprecated, would be lost to later builds.
  if ((await runQuietly(context, command, folder)) !== '') return undefined;
  const listed = parseDepfile(readText(path.join(folder, 'headers')) ?? '')?.files.filter((file) => file !== header);
  const searched = await searchedFolders(words, listed ?? [], folder, context);
  if (!listed || !searched) return undefined;
  const stamps = stampsOf([...listed, ...searched]);
  const isUnfit = (file: string): boolean =>
    !path.isAbsolute(file) || isUserFile(realPathOf(file) ?? file, context) || changedSince(file, context.startNs);
  const isDisturbed = searched.some((each) => stamps[each] !== null && changedSince(each, context.startNs));
  return isDisturbed || listed.some(isUnfit) ? undefined : stamps;
}

/** Where a newly installed header would hide one of `headers`, or be found by `__has_include`. Each ends in a slash. */
async function searchedFolders(
  words: string[],
  headers: string[],
  cwd: string,
  context: JobContext,
): Promise<string[] | undefined> {
  const answer = await runQuietly(context, [...words, '-E', '-v', '-x', 'c++', '/dev/null'], cwd, { LC_ALL: 'C' });
  const search = searchPathIn(answer ?? '');
  if (!search) return undefined;
  const roots = [...search.quoted, ...search.angled, ...search.missing].map((root) => beside(cwd, root));
  const below = (root: string): string[] => headers.map((header) => path.relative(root, path.dirname(header)));
  const inner = new Set(['', ...roots.flatMap(below).filter((name) => !name.startsWith('..'))]);
  return roots.flatMap((root) => [...inner].map((name) => `${root}/${name && `${name}/`}`));
}

/** A system header's `#include "name"` also searches the script's folder. */
function isShadowed(headers: string[], { plan }: JobContext): boolean {
  const names = new Set(namesIn(plan.base));
  return headers.some((header) => {
    const parts = header.split('/');
    return parts.some((part, at) => names.has(part) && fs.existsSync(path.join(plan.base, ...parts.slice(at))));
  });
}

/** Not every header can be included twice, so the lines that are precompiled are taken out meanwhile. */
async function withSource(text: string, context: JobContext, action: () => Promise<void>): Promise<void> {
  const file = sourceOf(context);
  const saved = fs.readFileSync(file);
  fs.writeFileSync(file, text, 'latin1');
  try {
    await action();
  } finally {
    fs.writeFileSync(file, saved);
  }
}
