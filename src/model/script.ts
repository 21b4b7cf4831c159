import { basename } from 'node:path';
import { quote } from '../util/shell.js';
import type { Encoding } from '../util/text.js';

/** A script as it was read, once, for this run. */
export interface Script {
  /** The real absolute path. */
  path: string;
  /** The path as the caller wrote it; messages use this one. */
  invoked: string;
  bytes: Buffer;
  /** The file's stamp when it was read. */
  stamp?: string;
  /** Decoded, with no byte order mark and with LF line ends. */
  text: string;
  encoding: Encoding;
  /** Set when `text` is not the file at `path` but a part of it, which starts after this many lines. */
  linesBefore?: number;
  /** Set for a program that `eval` wrote: its template, which is all that is read for a manifest. */
  snippet?: string;
  /** Text around the code, in which `#{script}` stands for it. */
  frame?: string;
  /** Set for a section of a tag-line file. `files` are the other sections that it may import. */
  section?: { number: number; name: string; tag: string; files: Record<string, string> };
}

/** The names that may tell its language: the one that it was called by, then its real one. */
export function fileNamesOf({ invoked, path, section }: Script): [called: string, real: string] {
  return section ? [section.name, section.name] : [invoked, path];
}

export function realNameOf(script: Script): string {
  return basename(fileNamesOf(script)[1]);
}

/** What messages call a script. */
export function shownName({ invoked, snippet }: Script): string {
  return snippet === undefined ? invoked : '<eval>';
}

/** How to give it a package, up to the package's name. */
export function addCommandFor({ stamp, snippet, invoked }: Script): string {
  const isFile = stamp !== undefined && snippet === undefined;
  return isFile ? `run: polyrun add ${quote(invoked)}` : 'pass: -d';
}
