// Runs a compiler that does not say what it read. A pattern guesses which neighbours to copy. Whatever else the compiler
// is seen to seek among the copies is then sought beside the script, and it starts over until it lacks nothing.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteAccesses, noteInput, noteLookup, noteLookupBeside, observeProcess } from '../../build/step-api.js';
import { statOf } from '../../util/files.js';
import { firstGuess } from '../copy-imports.js';
import { sortAccesses, type Uses } from './accesses.js';
import { Copies } from './copies.js';
import type { CompileCopies } from './habits.js';

export async function compileCopies(step: CompileCopies, context: JobContext): Promise<void> {
  const { job, work, reported, progress } = context;
  const copies = new Copies(step, context);
  copies.addGuesses(await firstGuess(step.guess, context));
  // Messages name the source where it is compiled, and are rewritten by that name.
  const source = path.relative(work, path.join(copies.folder, path.basename(job.source as string)));
  const amongCopies: JobContext = { ...context, job: { ...job, source } };
  for (;;) {
    copies.layOut();
    const { accesses, failure } = await observeProcess(amongCopies, step.words, { cwd: copies.folder });
    const uses = accesses && sortAccesses(accesses, step.habits, copies, context);
    if (uses) supply(uses, copies, failure !== undefined);
    if (copies.hasChanged) {
      progress.note('compiling again, with the neighbours that the compiler looked for');
      continue;
    }
    if (uses) noteUses(uses, copies, context);
    if (!reported.observation?.isObserved) noteGuesses(copies, context);
    if (!failure) return;
    failure.details.output &&= failure.details.output.replaceAll(`${copies.folder}/`, () => copies.originalOf(''));
    throw failure;
  }
}

function supply({ read, sought, written, listed, indexed }: Uses, copies: Copies, hasFailed: boolean): void {
  for (const name of written) copies.addOutput(name);
  for (const name of [...read, ...sought]) {
    // A placeholder will do until it is opened.
    if (read.has(name) ? copies.isPlaceholder(name) : copies.lacks(name)) copies.add(name);
  }
  // A name that is missing from an index leaves no trace but the failure.
  for (const folder of [...listed, ...(hasFailed ? indexed : [])]) copies.addPlaceholdersIn(folder);
}

function noteUses({ read, sought, listed, elsewhere }: Uses, copies: Copies, context: JobContext): void {
  for (const name of [...read, ...sought]) {
    if (!copies.isNeighbour(name)) continue;
    // A file that could not be copied counts by content too, since it may become readable.
    const isInput = copies.isCopied(name) && (read.has(name) || copies.lacks(name));
    if (isInput) noteInput(copies.originalOf(name), context);
    else noteLookupBeside(name, context);
  }
  for (const name of listed) {
    if (!copies.isOutput(name)) context.reported.listings.add(copies.originalOf(name));
  }
  noteAccesses(elsewhere, context);
}

/** With nothing observed, any copy may have been read, and any name that was tried may come to mean a file. */
function noteGuesses(copies: Copies, context: JobContext): void {
  for (const name of copies.guessed) {
    const original = copies.originalOf(name);
    if (!path.isAbsolute(name) && !copies.isNeighbour(name)) continue;
    if (statOf(original)?.isFile()) noteInput(original, context);
    else if (path.isAbsolute(name)) noteLookup(name, context);
    else noteLookupBeside(name, context);
  }
}
