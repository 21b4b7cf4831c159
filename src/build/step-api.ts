// All that a language's own steps may use of the build and the cache.
export { readChecked, writeChecked } from '../cache/entry.js';
export { captureFile, changedSince, compareFile, type FileState } from '../cache/file-state.js';
export { withLasting } from '../cache/lasting.js';
export { listFiles, type Pattern } from '../cache/listing.js';
export type { FoundTool, JobContext, Languages, ReportedInputs } from './context.js';
export { withWholeMirrorOnFailure } from './mirror.js';
export { runProcess } from './process.js';
export { noteInput, noteLookup, readDepfile } from './reports.js';
