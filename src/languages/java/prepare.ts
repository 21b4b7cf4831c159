// Makes the build folder ready for the helper that compiles the script.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, readChecked, runProcess, withLasting, writeChecked } from '../../build/step-api.js';
import { attempt, namesIn, realPathOf } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';
import { HELPER_SOURCES, HELPERS, TOOLS_JAR } from './helpers/sources.js';
import { CALLER } from './options.js';

/** File names, and their bytes in Base64. */
type Classes = Record<string, string>;

/** `words` compile the helpers, which is done once for each JDK. */
export async function prepareBuild(words: string[], context: JobContext): Promise<void> {
  const { store, script, progress, work, env } = context;
  attempt(() => fs.symlinkSync(process.cwd(), path.join(work, CALLER)));
  const javac = realPathOf(words[0] as string) ?? '';
  const toolsJar = path.join(javac, '../../lib/tools.jar');
  if (fs.existsSync(toolsJar)) fs.symlinkSync(toolsJar, path.join(work, TOOLS_JAR));
  // A wrapper in javac's place may pick the JDK by JAVA_HOME.
  const name = JSON.stringify(['java helpers', javac, stampAt(javac), env.JAVA_HOME, HELPER_SOURCES]);
  const folder = path.join(work, HELPERS, 'polyrun');
  const onWait = (): void => progress.note('waiting for another run that is preparing javac');
  await withLasting(store, name, { script: script.path, onWait }, async (lasting) => {
    const file = path.join(lasting, 'classes');
    const kept = readChecked<Classes>(file);
    if (kept) return writeClasses(folder, kept);
    await runProcess(context, words, { env: { JDK_JAVAC_OPTIONS: undefined } });
    writeChecked(file, readClasses(folder));
  });
}

function readClasses(folder: string): Classes {
  return Object.fromEntries(namesIn(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'base64')]));
}

function writeClasses(folder: string, classes: Classes): void {
  fs.mkdirSync(folder);
  for (const [name, bytes] of Object.entries(classes)) fs.writeFileSync(path.join(folder, name), bytes, 'base64');
}
