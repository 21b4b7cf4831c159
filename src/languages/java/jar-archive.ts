// An archive of a script's dependencies, with which each run starts sooner. Scripts with the same jars share it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { acceleratorFor, isBeingEdited, type JobContext, makeAccelerator } from '../../build/step-api.js';
import { namesIn, readText, statOf } from '../../util/files.js';
import { type Stamps, stampsOf } from '../../util/stamp.js';
import { archivingJdk, classListOf, dumpArchive, type Jdk } from './archive.js';
import { CLASSES } from './helpers/sources.js';

/** Up to this size, a second core makes the archive in about the time that javac takes. */
const CHEAP_BYTES = 1024 ** 2;
/** Beyond this, most of the archive would be classes that no run loads. */
const MOST_BYTES = 16 * 1024 ** 2;
const NAMES = 'names';

/** Each of `entries` is all of a folder. `compiling` is the script's own compilation, beside which the archive is made. */
export async function archiveJars(entries: string[], compiling: Promise<void>, context: JobContext): Promise<void> {
  const jdk = archivingJdk(context);
  const classPath = entries.join(':');
  const accelerator = jdk && acceleratorFor(context, `jar archive ${jdk.home} ${classPath}`, []);
  if (!jdk || !accelerator) return compiling;
  const jars = entries.map(path.dirname).flatMap((folder) => namesIn(folder).map((name) => path.join(folder, name)));
  const bytes = jars.reduce((sum, jar) => sum + Number(statOf(jar)?.size ?? 0), 0);
  const isCheap = bytes <= CHEAP_BYTES && os.availableParallelism() > 1;
  if (bytes <= MOST_BYTES && (isCheap || isBeingEdited(context)) && !accelerator.find())
    await makeAccelerator(accelerator, () => dumpJars(jdk, jars, classPath, accelerator.folder, context));
  await compiling;

  // An archive needs its jars first on the class path, where they must not hide a file of the script's.
  const names = readText(path.join(accelerator.folder, NAMES))?.split('\0');
  const own = new Set(fs.readdirSync(path.join(context.work, CLASSES), { recursive: true, encoding: 'utf8' }));
  if (names && !seesOrder(names, own, context)) context.runAccelerator = accelerator;
}

async function dumpJars(
  jdk: Jdk,
  jars: string[],
  classPath: string,
  folder: string,
  context: JobContext,
): Promise<Stamps | undefined> {
  const sources = stampsOf([...jdk.files, ...jars]);
  const names = namesInJars(jars);
  if (!names) return undefined;
  fs.writeFileSync(path.join(folder, NAMES), names.join('\0'));
  const classes = names.flatMap((name) => /^((?!META-INF\/)[\w$/]+)\.class$/.exec(name)?.[1] ?? []);
  // The other lines describe lambdas, which take as long to archive as all the rest and save little.
  const jdkClasses = (readText(classListOf(jdk)) ?? '').split('\n').filter((line) => /^\w/.test(line));
  const list = [...jdkClasses, ...new Set(classes), ''].join('\n');
  return (await dumpArchive(list, ['-cp', classPath], folder, context)) ? sources : undefined;
}

/** Undefined if one of them is no zip file. */
function namesInJars(jars: string[]): string[] | undefined {
  const names: string[] = [];
  const filter = ({ name }: { name: string }): boolean => {
    names.push(name);
    return false;
  };
  try {
    for (const jar of jars) unzipSync(fs.readFileSync(jar), { filter });
    return names;
  } catch {
    return undefined;
  }
}

/** Whether the script could tell that the jars, which hold `names`, come before its `own` files and folders. */
function seesOrder(names: string[], own: Set<string>, { work }: JobContext): boolean {
  const served = names.map((name) => name.replace(/^META-INF\/versions\/\d+\//, ''));
  if (served.some((name) => own.has(name))) return true;
  // A folder is a resource too, and a jar for several releases answers even for the root.
  const sharesFolder = served.some((name) => name === '' || own.has(name.replace(/\/$/, '')));
  const questions = ['java.class.path', 'getClassPath', ...(sharesFolder ? ['getResource', 'getSystemResource'] : [])];
  const classes = [...own].filter((name) => name.endsWith('.class'));
  return classes.some((name) => {
    const code = fs.readFileSync(path.join(work, CLASSES, name));
    return questions.some((question) => code.includes(question));
  });
}
