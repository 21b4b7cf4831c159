// The step that runs the compiler, and chooses how to learn what it read.
import os from 'node:os';
import path from 'node:path';
import type { Access, JobContext } from '../../build/step-api.js';
import { isUserFile, noteAccesses, observeProcess, outsideCache, runProcess } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { parseDepfile } from '../../util/depfile.js';
import { beside, foldersUpFrom, isInside, readText, realPathOf } from '../../util/files.js';
import { LINKED_FILE, SOURCE_FILE } from './arguments.js';
import { type CompileStep, DEPFILE } from './compilation.js';

/** In its direct mode, ccache searches for no header, and so misses one that now comes earlier in the search. */
const ENV: Record<string, string | undefined> = { CCACHE_NODIRECT: '1', CCACHE_DIRECT: undefined };

/** Where Clang looks for the system's other toolchains and headers, whatever it compiles. */
const SYSTEM_PROBE = /^\/(opt|include|opt\/(rocm[^/]*|rh))?$/;

/** What the commands of a build have opened so far. */
const opened = new WeakMap<JobContext, Set<string>>();

export async function compile({ words, whole }: CompileStep, context: JobContext): Promise<void> {
  const [program = '', ...args] = words;
  // A compiler of the user's own may be a script that adds flags.
  const isOwnCompiler = isUserFile(realPathOf(program) ?? program, context);
  const isUsual = !isOwnCompiler && !opened.has(context);
  let isComplete = false;
  let precompiled: string[] = [];
  const run = async (extra: string[], known: string[]): Promise<void> => {
    precompiled = known;
    isComplete = await runCompiler([program, ...extra, ...args], isUsual && whole?.isPlain === true, context);
  };
  if (isUsual && whole?.script.includes('c++'))
    await (await import('./precompiled.js')).withPrecompiledHeader(whole, context, run);
  else await run([], []);
  if (isComplete || !whole) return;

  const { dropLibraryListings, keepLookupsBeside, noteLinkedFolders } = await import('./search.js');
  const lacksLookups = dropLibraryListings(whole, context) || !sawAll(precompiled, context);
  if (lacksLookups) await (await import('./reports.js')).noteReported(whole, context);
  noteLinkedFolders(whole, context);
  keepLookupsBeside(whole, context);
}

/** Says whether it is certain that no file of the user's was read. */
async function runCompiler(words: string[], seemsPlain: boolean, context: JobContext): Promise<boolean> {
  if (seemsPlain) {
    await runProcess(context, words, { env: ENV });
    const isOwn = (file: string): boolean =>
      !isInside(path.resolve(file), context.work) &&
      isUserFile(file, context) &&
      outsideCache(file, context) !== undefined;
    if (listedFiles(context)?.some(isOwn) === false) return true;
  }
  const { accesses = [], failure } = await observeProcess(context, words, { env: ENV });
  noteObserved(accesses, context);
  if (failure) throw failure;
  return false;
}

function listedFiles({ work }: JobContext): string[] | undefined {
  return parseDepfile(readText(beside(work, DEPFILE)) ?? '')?.files.map((file) => beside(work, file));
}

function noteObserved(accesses: Access[], context: JobContext): void {
  const files = opened.get(context) ?? new Set();
  for (const access of accesses) if (access.operation === 'read') files.add(path.resolve(access.path));
  opened.set(context, files);
  // The seal has the tools apart from the inputs, so that a program outlives them and a copy shares it.
  const tools = context.job.tools.flatMap(({ name }) => context.places[Place.tool(name)] ?? []);
  const ignored = new Set([os.tmpdir(), ...tools, ...tools.map(realPathOf)]);
  const shaping = accesses.filter((access) => !ignored.has(access.path) && !SYSTEM_PROBE.test(access.path));
  noteAccesses(withoutLateWrites(shaping, context), context);
}

/** What a step writes is no input. But a header or a library that a wrapper replaces once it has been read still is one. */
function withoutLateWrites(accesses: Access[], context: JobContext): Access[] {
  const listed = new Set(listedFiles(context));
  const read = new Set<string>();
  const made = new Set<string>();
  return accesses.filter(({ operation, path: file, found }) => {
    const isInput = listed.has(file) || LINKED_FILE.test(file) || SOURCE_FILE.test(file);
    if (operation === 'read' && found === 'file' && isInput && !made.has(file))
      for (const each of foldersUpFrom(file)) read.add(each);
    if (operation !== 'write' && operation !== 'update') return true;
    made.add(file);
    return !read.has(file);
  });
}

/** Behind sccache a server does the reading, out of the observer's sight. The depfile shows that. */
function sawAll(precompiled: string[], context: JobContext): boolean {
  const files = opened.get(context);
  if (!files || !context.reported.observation?.isObserved) return false;
  const wasOpened = (file: string): boolean => files.has(path.resolve(file)) || files.has(realPathOf(file) ?? file);
  return listedFiles(context)?.every((file) => precompiled.includes(file) || wasOpened(file)) ?? false;
}
