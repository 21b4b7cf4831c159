// The step that runs javac, from an archive of its own classes once a script is being edited.
import path from 'node:path';
import { acceleratorFor, isBeingEdited, type JobContext, makeAccelerator, runProcess } from '../../build/step-api.js';
import { readText, removeTree } from '../../util/files.js';
import { stampsOf } from '../../util/stamp.js';
import { agreeWithArchive, archiveWords, archivingJdk, dumpArchive, optionsIn } from './archive.js';
import { HELPERS } from './helpers/sources.js';

const LOADED = `${HELPERS}/loaded`;
/** javac sums up some kinds of warning in a note. */
const NOTE = /^Note: .* uses? /m;

export interface JavacStep {
  words: string[];
  /** No option of the user's is in the way of an archive. */
  takesArchive: boolean;
  /** The class path entries of the script's dependencies. */
  jars: string[];
}

export async function compileJava(step: JavacStep, context: JobContext): Promise<void> {
  const compiling = runJavac(step, context);
  if (step.jars.length === 0 || !context.plan.run.accelerated) return compiling;
  // Failing is for the caller to see, once the archive is done.
  compiling.catch(() => {});
  await (await import('./jar-archive.js')).archiveJars(step.jars, compiling, context);
}

async function runJavac({ words, takesArchive }: JavacStep, context: JobContext): Promise<void> {
  // These options are for the script's JVM, and an agent among them must not start in javac's.
  const env = { JDK_JAVA_OPTIONS: undefined };
  const options = { env, warning: NOTE };
  const run = (extra: string[]): Promise<void> => runProcess(context, words.toSpliced(1, 0, ...extra), options);
  const jdk =
    takesArchive && agreeWithArchive(optionsIn({ ...context.env, ...env })) ? archivingJdk(context) : undefined;
  const accelerator = jdk && acceleratorFor(context, `javac archive ${jdk.home}`, []);
  if (!jdk || !accelerator) return run([]);
  const isEdited = isBeingEdited(context);
  if (accelerator.find()) return run(archiveWords(accelerator.folder));
  if (!isEdited) return run([]);

  const sources = stampsOf(jdk.files);
  await run([`-XX:DumpLoadedClassList=${LOADED}`]);
  const list = readText(path.join(context.work, LOADED)) ?? '';
  removeTree(path.join(context.work, LOADED));
  await makeAccelerator(accelerator, async () =>
    list !== '' && (await dumpArchive(list, [], accelerator.folder, context)) ? sources : undefined,
  );
}
