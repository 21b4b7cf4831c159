// The files that the linker reads, and the paths at which they were sought first.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isUserFile } from '../../build/step-api.js';
import { attempt, beside, statOf } from '../../util/files.js';
import { valuesOf } from './arguments.js';
import { ask } from './ask.js';
import { libraryFolders, noteSearch } from './search.js';

const SHARED_ENDINGS: string[] = process.platform === 'darwin' ? ['.tbd', '.dylib', '.so'] : ['.so'];
/** What a compiler may add by itself. A linker does not always name a library from which it takes nothing. */
const IMPLIED_LIBRARIES: string[] = ['c', 'gcc', 'gcc_s', 'pthread', 'stdc++'];
/** Under these a shared library does not end the search. */
const STATIC_FLAG = /^--?(static|static-.+|Bstatic|dn|non_shared)$/;
const TRIAL_PROGRAM = '.trial';
const THIN_ARCHIVE = '!<thin>\n';
/** Enough for a linker script, or for the tables at the start of an archive. */
const HEAD_BYTES = 8 * 1024 * 1024;

/** `command` links all but the sources. `words` are its arguments as the linker gets them. */
export async function noteLinked(command: string[], words: string[], context: JobContext): Promise<void> {
  const { work } = context;
  const folders = libraryFolders(words, context);
  const mayBeStatic = words.some((word) => STATIC_FLAG.test(word));
  const seen = new Set<string>();

  const follow = (candidates: string[]): void => {
    const file = noteSearch(candidates, context);
    if (file === undefined || seen.has(file) || !isUserFile(file, context)) return;
    seen.add(file);
    const head = headOf(file);
    const own = path.dirname(file);
    if (head.startsWith(THIN_ARCHIVE)) for (const member of membersOf(head)) follow([beside(own, member)]);
    else if (!head.includes('\0') && !head.startsWith('!<arch>')) followScript(head, own);
  };
  const followLibrary = (name: string): void => {
    const inFolders = (names: string[]): string[] => folders.flatMap((at) => names.map((each) => beside(at, each)));
    const usual = [...SHARED_ENDINGS, '.a'].map((ending) => `lib${name}${ending}`);
    follow(inFolders(name.startsWith(':') ? [name.slice(1)] : usual));
    if (mayBeStatic) follow(inFolders([`lib${name}.a`]));
  };
  const followScript = (text: string, own: string): void => {
    const script = text.replace(/\/\*.*?\*\//gs, ' ');
    for (const [, folder] of script.matchAll(/SEARCH_DIR\s*\(\s*"?([^")]+)/g))
      folders.push(beside(work, folder as string));
    for (const name of namesInScript(script)) {
      if (name.startsWith('-l')) followLibrary(name.slice(2));
      else follow([own, work, ...folders].map((folder) => beside(folder, name)));
    }
  };

  for (const name of [...valuesOf('-T', words), ...valuesOf('--script', words)])
    follow([work, ...folders].map((folder) => beside(folder, name)));
  for (const word of words) if (/^[^-]/.test(word) && /\.(a|so|lds?)$/.test(word)) follow([beside(work, word)]);
  for (const name of [...valuesOf('-l', words), ...valuesOf('--library', words), ...IMPLIED_LIBRARIES])
    followLibrary(name);
  for (const file of await tracedFiles(command, context)) {
    follow([file]);
    // The system's own linker scripts name such files without a folder.
    const name = path.basename(file);
    if (/^lib/.test(name) && !isUserFile(file, context)) follow(folders.map((folder) => beside(folder, name)));
  }
}

/** Every linker knows `-t`, but only recent ones write a dependency file. Without `main` the link fails, after all is read. */
async function tracedFiles(command: string[], context: JobContext): Promise<string[]> {
  const { stdout, stderr } = await ask([...command, '-w', '-Wl,-t', '-o', TRIAL_PROGRAM], context);
  fs.rmSync(beside(context.work, TRIAL_PROGRAM), { force: true });
  // A line is a path, `archive(member)`, or from an old GNU ld `-lname (path)`.
  const lines = `${stdout}\n${stderr}`.split('\n');
  const names = lines.flatMap((line) => [line, line.replace(/\([^(]*\)$/, ''), /\((.*)\)/.exec(line)?.[1] ?? '']);
  return [...new Set(names)].map((name) => beside(context.work, name)).filter((file) => statOf(file)?.isFile());
}

function headOf(file: string): string {
  const buffer = Buffer.alloc(Math.min(HEAD_BYTES, Number(statOf(file)?.size ?? 0)));
  const descriptor = attempt(() => fs.openSync(file, 'r'));
  if (descriptor === undefined) return '';
  try {
    return buffer.toString('utf8', 0, fs.readSync(descriptor, buffer));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A thin archive only has its members' paths, in the table called `//`. */
function membersOf(archive: string): string[] {
  const table = /\/\/ {14}.{42}`\n((?:.*\/\n)*)/.exec(archive)?.[1] ?? '';
  return table.split('/\n').filter(Boolean);
}

function namesInScript(script: string): string[] {
  const commands = script.replace(/AS_NEEDED\s*\(([^)]*)\)/g, ' $1 ');
  const lists = [...commands.matchAll(/\b(?:INPUT|GROUP|STARTUP)\s*\(([^)]*)\)|\bINCLUDE\s+("[^"]*"|[^\s;]+)/g)];
  const names = lists.flatMap(([, list, single]) => (list ?? single)?.match(/"[^"]*"|[^\s,]+/g) ?? []);
  return names.map((name) => name.replaceAll('"', ''));
}
