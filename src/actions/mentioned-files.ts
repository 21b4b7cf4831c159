// For what no build reports: the neighbours that an interpreted script or a shell command names.
import path from 'node:path';
import picomatch from 'picomatch';
import { namesIn, readText, statOf } from '../util/files.js';

/** The lines with which interpreters load another file. */
const LOADING = /^.*(?:\b(?:use|require\w*|source|load\w*|import|from|do|dofile|eval_file)\b|(?:^|[\s;])\.\s).*$/gm;
/** The lines with which a script finds its own folder. */
const LOCATING = /^.*(?:\$\{?0|BASH_SOURCE|POLYRUN_SCRIPT|FindBin|\$(?:Real)?Bin\b|__dir__|__DIR__|__FILE__).*$/gm;
const MODULE_ENDINGS: string[] = ['.pm', '.rb', '.lua', '/init.lua', '.lisp'];

/** Each word, and each text between quotes, since a name may have blanks. */
function wordsOf(text: string): string[] {
  // After a variable for the script's folder, a path starts with a slash.
  const plain = text.replace(/\$\{?\w+(?:::\w+)*\}?/g, '"');
  const quoted = plain.split(/["'\n)}]/).filter((piece) => /^\S.* .*\S$/.test(piece));
  return [...new Set([...(plain.match(/[\p{L}\p{N}_./:+*-]+/gu) ?? []), ...quoted])];
}

/** What a word such as `/lib/*.sh` stands for. One with no letter is an operator or opens a comment. */
function matchesOf(word: string, folder: string): string[] {
  if (!/\/[^/]*\*[^/]*$/.test(word) || !/\p{L}/u.test(word)) return [];
  const parent = path.join(folder, path.dirname(word));
  const isMatch = picomatch(path.basename(word));
  return namesIn(parent).flatMap((name) => (isMatch(name) ? [path.join(parent, name)] : []));
}

/** Too many files do no harm, so every word counts that is a file's name. */
export function filesNamedIn(text: string, folders: string[], endings: string[] = []): string[] {
  const words = wordsOf(text);
  const names = words.flatMap((word) => {
    const module = word.replace(/::|(?<=\w)\.(?=\w)/g, '/');
    return [word, ...endings.flatMap((ending) => [word + ending, module + ending])];
  });
  const files = folders.flatMap((folder) => [
    ...names.map((name) => path.join(folder, name)),
    ...words.flatMap((word) => matchesOf(word, folder)),
  ]);
  return [...new Set(files)].filter((file) => statOf(file)?.isFile());
}

/** What the code loads or finds from its own folder, and the same for those files. */
export function filesLoadedBy(code: string, base: string): string[] {
  const searched = new Set([base, path.join(base, 'lib')]);
  const loadedBy = (text: string, folder: string): string[] => {
    const lines = [LOADING, LOCATING].flatMap((pattern) => text.match(pattern) ?? []).join('\n');
    // A folder that is named may be put on the search path, or in a variable.
    const named = wordsOf(lines).map((word) => path.join(folder, word));
    for (const each of named) if (statOf(each)?.isDirectory()) searched.add(each);
    return filesNamedIn(lines, [folder, ...searched], MODULE_ENDINGS);
  };
  const files = new Set(loadedBy(code, base));
  for (const file of files) {
    const text = readText(file) ?? '';
    if (!text.includes('\0')) for (const next of loadedBy(text, path.dirname(file))) files.add(next);
  }
  return [...files];
}
