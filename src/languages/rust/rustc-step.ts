// Runs rustc alone, in the mirror of the script's folder.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { readDepfile, runProcess, withWholeMirrorOnFailure } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { findOnPath, searchPath } from '../../util/files.js';
import { asArgument } from '../source.js';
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
  const command = [rustc, ...remapFlags(names, source, context), ...flags, source];
  await withWholeMirrorOnFailure(context, () => runProcess(context, command, { cwd, env }));
  readDepfile(path.join(context.work, '.deps'), cwd, context);
  if (setsCargo) context.reported.variables.delete('CARGO');
}
