// All that a language's own steps may use of the build and the cache.
export type { Accelerator } from '../cache/accelerator.js';
export { readChecked, writeChecked } from '../cache/entry.js';
export { captureFile, changedSince, compareFile, type FileState } from '../cache/file-state.js';
export { withLasting } from '../cache/lasting.js';
export { listFiles, type Pattern } from '../cache/listing.js';
export { hashNames, type Kind, kindAt } from '../cache/lookups.js';
export { acceleratorFor, isBeingEdited, makeAccelerator, runQuietly, scriptName } from './accelerate.js';
export {
  type FoundTool,
  type JobContext,
  type Languages,
  type MadeStage,
  noInputs,
  type ReportedInputs,
} from './context.js';
export { writeFiles } from './files.js';
export { isChangedByOthers, isWritten } from './inputs.js';
export { withWholeMirrorOnFailure } from './mirror.js';
export { noteAccesses } from './observe/inputs.js';
export type { Access } from './observe/log.js';
export { observeProcess, runObserved } from './observe/run.js';
export { runProcess } from './process.js';
export { noteInput, noteLookup, noteLookupBeside, readDepfile } from './reports.js';
export { isUserFile, outsideCache } from './user-files.js';
