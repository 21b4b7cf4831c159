// For compilers that do not say what they read. They work in the build folder, and the only neighbours that they
// can find there are the copies made here, each of which is an input.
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

export async function copyImports(step: CopyImports, context: JobContext): Promise<void> {
  const { job, plan, work, store, script } = context;
  const own = job.files.filter((file) => 'text' in file).map((file) => file.path);
  const folder = path.join(work, path.dirname(job.source as string));
  for (const file of own) {
    if (file !== job.source && folder !== work) fs.cpSync(path.join(work, file), path.join(folder, file));
  }
  const declared = await listFiles(
    job.inputs.map((glob) => ({ folder: plan.base, glob })),
    path.dirname(store),
  );
  const wanted = new Set([...step.names, ...declared.files.map((file) => path.relative(plan.base, file))]);
  const follow = (text: string, from: string): void => {
    for (const name of namesImportedBy(text, step)) {
      for (const start of [from, '.']) wanted.add(path.isAbsolute(name) ? name : path.join(start, name));
    }
  };
  for (const file of own) follow(readText(path.join(work, file)) ?? '', file === job.source ? '.' : path.dirname(file));
  for (const name of wanted) {
    const [original, copy] = [beside(plan.base, name), path.resolve(folder, name)];
    // An interpreter would read such a file as soon as it is there.
    if (context.goal === 'find-neighbours' && !statOf(original))
      context.reported.patterns.push({ folder: plan.base, glob: name });
    if (!statOf(original)?.isFile() || original === script.path) continue;
    if (!path.isAbsolute(name)) {
      if (!isInside(copy, work) || fs.existsSync(copy)) continue;
      attempt(() => fs.cpSync(original, copy, { dereference: true }));
    }
    noteInput(original, context);
    follow(readText(original) ?? '', path.dirname(name));
  }
}
