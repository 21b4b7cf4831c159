// Asks the C preprocessor what a source of a cgo package reads. Go does not say, and may not compile it at all.
import path from 'node:path';
import { isUserFile, type JobContext, noteInput, noteLookup } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { parseDepfile } from '../../util/depfile.js';
import { beside, readText, statOf } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';
import { askObserved } from './ask.js';
import { optionValues } from './flags.js';
import { type Site, scratchOf } from './sites.js';

export const INCLUDE_VARIABLES: string[] = ['C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'OBJC_INCLUDE_PATH'];
const MARKER_OR_INCLUDE = /^# \d+ "((?:[^"\\\n]|\\.)*)"|^#(include|include_next|import) ([<"])([^>"\n]+)/gm;

/** The folders in which `#include <...>` looks before and after the system's, in order. */
export function includeFolders(words: string[], folder: string, { env }: JobContext): string[] {
  const listed = (name: string): string[] => (env[name] ? env[name].split(':') : []);
  return [
    ...optionValues('-I', words),
    ...listed('CPATH'),
    ...optionValues('-isystem', words),
    ...INCLUDE_VARIABLES.flatMap(listed),
    ...optionValues('-idirafter', words),
  ].map((each) => beside(folder, each));
}

/** Returns a text that changes whenever what the compiler would see does. `words` are the compiler and its flags. */
export async function preprocess(words: string[], source: string, site: Site, context: JobContext): Promise<string> {
  const scratch = scratchOf(context);
  const depfile = path.join(scratch, 'headers.d');
  const listing = ['-fPIC', '-pthread', '-w', '-E', '-dD', '-dI', '-MD', '-MF', depfile, source];
  const { answer, isObserved } = await askObserved([...words, ...listing], site, context);
  const listed = parseDepfile(readText(depfile) ?? '');
  if (!listed) throw new PolyrunError(`${context.label} failed: the C compiler did not list what it read`);
  const headers = listed.files.map((name) => beside(site.folder, name));
  for (const file of headers) if (isUserFile(file, context)) noteInput(file, context);
  if (!isObserved) noteSearches(answer, words, site.folder, context);
  // With stamps, a header that is edited during the build cannot leave its result under the earlier text's name.
  const stamps = headers.filter((file) => !file.startsWith(scratch)).map(stampAt);
  return [answer.replaceAll(scratch, ''), ...stamps].join('\n');
}

/** Follows each `#include` in the preprocessor's output through the user's folders, up to the one that has the file. */
function noteSearches(output: string, words: string[], folder: string, context: JobContext): void {
  const forAll = includeFolders(words, folder, context);
  const forQuotes = optionValues('-iquote', words).map((each) => beside(folder, each));
  let including = folder;
  for (const [, marked, directive, bracket, name = ''] of output.matchAll(MARKER_OR_INCLUDE)) {
    if (marked !== undefined) {
      including = path.dirname(beside(folder, marked.replace(/\\(["\\])/g, '$1')));
      continue;
    }
    for (const place of bracket === '"' ? [including, ...forQuotes, ...forAll] : forAll) {
      const file = beside(place, name);
      if (isUserFile(file, context)) noteLookup(file, context);
      if (directive !== 'include_next' && statOf(file)?.isFile()) break;
    }
  }
}
