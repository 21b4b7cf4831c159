// Turns what rustc, its macros, build scripts and the linker were seen to do into inputs.
import path from 'node:path';
import type { Access, JobContext } from '../../build/step-api.js';
import { noteAccesses, noteLookupBeside, outsideCache } from '../../build/step-api.js';
import { foldersUpFrom } from '../../util/files.js';
import { nameInMirror } from './dep-info.js';
import type { LibrarySearch } from './libraries.js';

/** Where rustc looks for the standard library's sources, to quote them. */
const LIBRARY_SOURCES = /^\/rustc\/[0-9a-f]{40}\//;

export function noteObserved(accesses: Access[], search: LibrarySearch, context: JobContext): void {
  const { reported } = context;
  const searched = new Set(search.folders);
  const others: Access[] = [];
  for (const access of accesses) {
    if (access.path === '/' || LIBRARY_SOURCES.test(access.path)) continue;
    const name = nameInMirror(access.path, context);
    const isMiss = access.found === 'absent' && (access.operation === 'stat' || access.operation === 'read');
    // rustc lists each folder that it is given, though only the libraries in it matter.
    if (access.operation === 'list' && searched.has(path.resolve(outsideCache(access.path, context) ?? '/'))) continue;
    if (isMiss && name !== undefined && !searched.has(path.dirname(path.join(context.plan.base, name))))
      noteLookupBeside(name, context, 'absent');
    else others.push(access);
  }
  noteAccesses(others, context);
  // A file that was read vouches for the folders above it, which spares each cached run their checks.
  const folders = new Set([...reported.files].map((file) => path.dirname(file)));
  for (const folder of [...folders].flatMap(foldersUpFrom)) reported.lookups.delete(folder);
}
