// Guesses from a pattern which neighbours a source imports.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../build/step-api.js';
import { listFiles, noteInput } from '../build/step-api.js';
import { attempt, beside, isInside, readText, statOf } from '../util/files.js';

/** Copies the declared inputs, and the neighbours that the source names, to beside the saved source. */
export interface CopyImports {
  /** A regular expression for the statements that may name one. */
  imports: string;
  extensions: string[];
  names: string[];
}

/** The paths that an import might mean, relative to some folder. */
function namesImportedBy(text: string, { imports, extensions }: CopyImports): string[] {
  const statements = [...text.matchAll(new RegExp(imports, 'gim'))].map(([statement]) => statement);
  const words = statements.flatMap((statement) => {
    const own = [...statement.matchAll(/"([^"\n]+)"|'([^'\n]+)'|[\w./-]*\w/g)].map(
      ([word, double, single]) => double ?? single ?? word,
    );
    // In `from a import b`, b may be a file in the folder a.
    const [keyword, outer = '', , ...inner] = own.map((word) => word.replace(/^\.(?=\w)/, ''));
    return keyword === 'from' ? [...own, outer, ...inner.map((word) => `${outer}.${word}`)] : own;
  });
  const stems = words.flatMap((word) => [word, word.toLowerCase(), word.replace(/(?<=\w)\.(?=\w)/g, '/')]);
  return [...new Set(stems)].flatMap((stem) => [
    ...(/\.\w+$/.test(stem) ? [stem] : []),
    ...extensions.map((each) => stem + each),
  ]);
}

/** The paths, relative to the script's folder, that the file `name` might import. */
export function guessImports(name: string, text: string, step: CopyImports): string[] {
  const imported = namesImportedBy(text, step).filter((each) => !each.includes('\0'));
  return imported.flatMap((each) =>
    path.isAbsolute(each) ? [each] : [path.join(path.dirname(name), each), path.normalize(each)],
  );
}

/** What the manifest names, and what the script and the manifest's files might import. */
export async function firstGuess(step: CopyImports, { job, plan, store }: JobContext): Promise<Set<string>> {
  const declared = await listFiles(
    job.inputs.map((glob) => ({ folder: plan.base, glob })),
    path.dirname(store),
  );
  const imported = job.files.flatMap((file) =>
    'text' in file ? guessImports(file.path === job.source ? '.' : file.path, file.text, step) : [],
  );
  return new Set([...step.names, ...declared.files.map((file) => path.relative(plan.base, file)), ...imported]);
}

/** For an interpreter, whose neighbours only `watch` and `eject` need to know. */
export async function copyImports(step: CopyImports, context: JobContext): Promise<void> {
  const { job, plan, work, script } = context;
  const folder = path.join(work, path.dirname(job.source as string));
  for (const file of job.files) {
    if ('text' in file && file.path !== job.source && folder !== work)
      fs.cpSync(path.join(work, file.path), path.join(folder, file.path));
  }
  const wanted = await firstGuess(step, context);
  for (const name of wanted) {
    const [original, copy] = [beside(plan.base, name), path.resolve(folder, name)];
    // An interpreter would read such a file as soon as it is there.
    if (!statOf(original)) context.reported.patterns.push({ folder: plan.base, glob: name });
    if (!statOf(original)?.isFile() || original === script.path) continue;
    if (!path.isAbsolute(name)) {
      if (!isInside(copy, work) || fs.existsSync(copy)) continue;
      attempt(() => fs.cpSync(original, copy, { dereference: true }));
    }
    noteInput(original, context);
    for (const next of guessImports(name, readText(original) ?? '', step)) wanted.add(next);
  }
}
