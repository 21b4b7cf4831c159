// For what no build reports: the neighbours that an interpreted script or a shell command names.
import path from 'node:path';
import { readText, statOf } from '../util/files.js';

/** The lines with which interpreters load another file. */
const LOADING = /^.*(?:\b(?:use|require\w*|source|load\w*|import|from|do|dofile|eval_file)\b|(?:^|[\s;])\.\s).*$/gm;
const MODULE_ENDINGS: string[] = ['.pm', '.rb', '.lua', '/init.lua', '.lisp'];

/** Too many files do no harm, so every word counts that is a file's name. */
export function filesNamedIn(text: string, folders: string[], endings: string[] = []): string[] {
  // After a variable for the script's folder, a path starts with a slash.
  const words = text.replace(/\$\{?\w+\}?/g, ' ').match(/[\p{L}\p{N}_./:+-]+/gu) ?? [];
  const names = words.flatMap((word) => {
    const module = word.replace(/::|(?<=\w)\.(?=\w)/g, '/');
    return [word, ...endings.flatMap((ending) => [word + ending, module + ending])];
  });
  const files = folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
  return [...new Set(files)].filter((file) => statOf(file)?.isFile());
}

/** What the code loads, and what that loads. */
export function filesLoadedBy(code: string, base: string): string[] {
  const loadedBy = (text: string, folder: string): string[] =>
    filesNamedIn((text.match(LOADING) ?? []).join('\n'), [folder, base, path.join(base, 'lib')], MODULE_ENDINGS);
  const files = new Set(loadedBy(code, base));
  for (const file of files) for (const next of loadedBy(readText(file) ?? '', path.dirname(file))) files.add(next);
  return [...files];
}
