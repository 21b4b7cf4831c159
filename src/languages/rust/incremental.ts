// rustc's incremental compilation, for the script's own crate.
import type { Access, JobContext } from '../../build/step-api.js';
import { isUserFile, outsideCache } from '../../build/step-api.js';
import { nameInMirror } from './dep-info.js';
import { codeReadsMore } from './reads-more.js';

export function incrementalFlags({ incremental }: JobContext): string[] {
  return incremental ? [`-Cincremental=${incremental.folder}`] : [];
}

/**
 * Kept object code holds what the assembler read for it, and rustc does not know to make it again.
 * `sources` are those that rustc reported, and `accesses` what it was seen to do.
 */
export function checkIncremental(sources: string[], accesses: Access[], context: JobContext): void {
  if (!context.incremental) return;
  const outside = (file: string): string => outsideCache(file, context) ?? '';
  const reported = new Set(sources.map(outside));
  const isUnreported = ({ operation, found, path: file }: Access): boolean => {
    const real = operation === 'read' && found === 'file' ? outside(file) : '';
    return real !== '' && !reported.has(real) && !context.reported.written.has(real) && isUserFile(real, context);
  };
  const start = accesses.findIndex((each) => each.operation === 'read' && nameInMirror(each.path, context));
  if (codeReadsMore(sources) || accesses.slice(Math.max(0, start)).some(isUnreported))
    context.incremental.isTrusted = false;
}
