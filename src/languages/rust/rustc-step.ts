// Runs rustc alone, in the mirror of the script's folder.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { observeProcess, runProcess, withWholeMirrorOnFailure } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { findOnPath, searchPath } from '../../util/files.js';
import { asArgument } from '../source.js';
import { readDepInfo, sourcesIn } from './dep-info.js';
import { checkIncremental, incrementalFlags } from './incremental.js';
import { librarySearchOf, noteLibraries } from './libraries.js';
import { noteObserved } from './observed.js';
import { codeReadsMore, flagsReadMore } from './reads-more.js';
import { remapFlags, type SourceNames } from './source-names.js';

/** It must write the script's dep-info to `.deps`. */
export interface RustcStep {
  /** Without the source. */
  words: string[];
  names: SourceNames;
  /** The script's runner builds with Cargo, which tells the build where it is. */
  setsCargo: boolean;
}

export async function runRustc({ words, names, setsCargo }: RustcStep, context: JobContext): Promise<void> {
  const cwd = context.places[Place.mirror] as string;
  const source = path.isAbsolute(names.shown) ? path.join(cwd, names.compiled) : asArgument(names.compiled);
  const [rustc = '', ...flags] = words;
  const env = setsCargo ? { CARGO: findOnPath('cargo', [path.dirname(rustc), ...searchPath()]) ?? 'cargo' } : {};
  // The script's own mappings come later, and so win.
  const command = [rustc, ...remapFlags(names, source, context), ...incrementalFlags(context), ...flags, source];
  const depInfo = path.join(context.work, '.deps');
  let readsMore = flagsReadMore(flags, context.env);
  if (!readsMore) {
    await withWholeMirrorOnFailure(context, () => runProcess(context, command, { cwd, env }));
    readDepInfo(depInfo, cwd, context);
    readsMore = codeReadsMore(sourcesIn(depInfo, cwd));
    checkIncremental(sourcesIn(depInfo, cwd), [], context);
    context.reported.variables.add('LIBRARY_PATH');
  }
  const compileObserved = async (): Promise<void> => {
    const { accesses, failure } = await observeProcess(context, command, { cwd, env });
    const search = librarySearchOf(flags, cwd, context);
    if (!failure) readDepInfo(depInfo, cwd, context);
    if (accesses) noteObserved(accesses, search, context);
    noteLibraries(search, context.reported.observation?.isObserved === true, context);
    if (failure) throw failure;
  };
  if (readsMore) await withWholeMirrorOnFailure(context, compileObserved, true);
  if (setsCargo) context.reported.variables.delete('CARGO');
}
