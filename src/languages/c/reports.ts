// Where a build was not observed: asks the compiler and the linker what they read, and where they searched.
import type { JobContext } from '../../build/step-api.js';
import { beside, statOf } from '../../util/files.js';
import { isSource, unwrapped, withoutLinkerFlags } from './arguments.js';
import type { Compilation } from './compilation.js';
import { noteHeaders } from './headers.js';
import { noteLinked } from './linked.js';
import { expandResponseFiles } from './response-files.js';
import { noteRead } from './search.js';

/** Options that write a file or change what the preprocessor prints; and those of them whose value is the next word. */
const OUTPUT_FLAG = /^(-M|-Wp,-M|-P$|-CC?$|-save-temps|-Wl,.*(-Map|--dependency-file))/;
const OUTPUT_OPTION = /^(-M[FTQJ]|-o)$/;
/** Options whose value is a path that is not read. */
const NOT_READ = /^(-D|--?Map)/;

export async function noteReported({ compiler, script, options }: Compilation, context: JobContext): Promise<void> {
  const { work } = context;
  const expanded = expandResponseFiles([...compiler, ...options], work);
  const words = expanded.words.filter(
    (word, index, all) =>
      !OUTPUT_FLAG.test(word) && !OUTPUT_OPTION.test(word) && !OUTPUT_OPTION.test(all[index - 1] ?? ''),
  );
  const passedOn = expandResponseFiles(unwrapped(words.slice(1)), work);
  for (const file of [...expanded.files, ...passedOn.files]) noteRead(file, context);
  noteNamedFiles(passedOn.words, context);

  const preprocessor = withoutLinkerFlags(words);
  for (const source of [script, ...words.filter(isSource).map((file) => [file])])
    await noteHeaders(preprocessor, source, context);
  const linker = words.filter((word, index) => !isSource(word, index, words));
  await noteLinked(linker, passedOn.words, context);
}

/** No report has a specs file, a plugin, a profile or a list of symbols, but an argument names each. */
function noteNamedFiles(words: string[], context: JobContext): void {
  for (const [index, word] of words.entries()) {
    if (NOT_READ.test(word) || /^--?Map$/.test(words[index - 1] ?? '')) continue;
    const file = beside(context.work, word.replace(/^(-[^=/]*=|-T)/, ''));
    if (statOf(file)?.isFile()) noteRead(file, context);
  }
}
