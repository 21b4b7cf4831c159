// The tree in which a compiler works. It stands for the script's folder and those above it, and holds copies, so that
// nothing is written beside the script. A name is a path relative to the script's folder.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { attempt, beside, foldersUpFrom, isInside, namesIn, readText, removeTree, statOf } from '../../util/files.js';
import { type CopyImports, guessImports } from '../copy-imports.js';
import type { CompileCopies } from './habits.js';

/** The name of each folder on the way down to the source. */
const LEVEL = '_';
/** Nim makes a file's name from the whole way to its standard library, and that name has to fit. */
const MAX_LEVELS = 24;

/** A placeholder is an empty file, which lets a listing be whole without copying all that is in it. */
type Content = 'copy' | 'placeholder' | 'folder';

export class Copies {
  readonly root: string;
  /** It stands for the script's folder. */
  readonly folder: string;
  /** Every name that was guessed, whether or not anything has it. */
  readonly guessed = new Set<string>();
  private readonly contents = new Map<string, Content>();
  /** The script and the manifest's files: each name, and where the job saved it. */
  private readonly own = new Map<string, string>();
  private readonly filled = new Set<string>();
  private readonly outputs: Set<string>;
  private readonly saved: Set<string>;
  private readonly guess: CopyImports;
  private readonly ignored?: RegExp;
  /** Whether the tree has to be laid out anew. */
  hasChanged = true;

  constructor(
    { guess, habits, staysInPlace }: CompileCopies,
    private readonly context: JobContext,
  ) {
    const { job, work, plan } = context;
    const source = job.source as string;
    const levels = foldersUpFrom(plan.base).slice(1, MAX_LEVELS + 1);
    this.root = staysInPlace ? work : path.join(work, '.copies');
    this.folder = path.join(this.root, ...(staysInPlace ? [path.dirname(source)] : levels.map(() => LEVEL)));
    this.guess = guess;
    this.ignored = habits.ignored ? new RegExp(habits.ignored) : undefined;
    this.outputs = new Set(habits.outputs);
    for (const { path: file } of job.files)
      this.own.set(file === source ? path.basename(file) : path.normalize(file), path.join(work, file));
    this.saved = new Set(job.files.flatMap((file) => foldersUpFrom(path.join(work, file.path))));
  }

  /** Undefined for a path outside the tree. */
  nameOf(file: string): string | undefined {
    const tidy = path.resolve(file);
    return isInside(tidy, this.root) ? path.relative(this.folder, tidy) || '.' : undefined;
  }

  originalOf(name: string): string {
    return name === '.' ? this.context.plan.base : beside(this.context.plan.base, name);
  }

  /** Whether the script's folder decides what the tree has under this name. */
  isNeighbour(name: string): boolean {
    const copy = path.resolve(this.folder, name);
    if (!isInside(copy, this.root) || isInside(this.folder, copy) || this.saved.has(copy)) return false;
    return !this.own.has(name) && !this.isOutput(name);
  }

  isIgnored(name: string): boolean {
    return Boolean(this.ignored?.test(name));
  }

  lacks(name: string): boolean {
    return !fs.existsSync(path.join(this.folder, name));
  }

  isCopied(name: string): boolean {
    return this.contents.get(name) === 'copy';
  }

  isPlaceholder(name: string): boolean {
    return this.contents.get(name) === 'placeholder';
  }

  /** Adds those that are files, and what they might import in turn. */
  addGuesses(names: Iterable<string>): void {
    const queue = new Set(names);
    for (const each of queue) {
      const name = path.normalize(each);
      const original = this.originalOf(name);
      if (this.guessed.has(name) || original === this.context.script.path) continue;
      this.guessed.add(name);
      if (!statOf(original)?.isFile()) continue;
      if (this.isNeighbour(name)) this.set(name, 'copy');
      else if (!path.isAbsolute(name)) continue;
      for (const next of this.importsOf(name)) queue.add(next);
    }
  }

  /** Adds the file or folder, if there is one. */
  add(name: string, asFile: 'copy' | 'placeholder' = 'copy'): void {
    if (!this.isNeighbour(name) || this.isCopied(name) || this.isIgnored(name)) return;
    const info = statOf(this.originalOf(name));
    if (info?.isDirectory()) this.set(name, 'folder');
    if (!info?.isFile()) return;
    this.set(name, asFile);
    if (asFile === 'copy') this.addGuesses(this.importsOf(name));
  }

  /** Once for each folder, or one that keeps changing, as `/tmp` does, would have the compiler start over without end. */
  addPlaceholdersIn(folder: string): void {
    if (this.filled.has(folder)) return;
    this.filled.add(folder);
    for (const name of namesIn(this.originalOf(folder))) this.add(path.join(folder, name), 'placeholder');
  }

  /** The compiler makes this itself, so what an earlier compilation left beside the script is kept from it. */
  addOutput(name: string): void {
    if (!this.isNeighbour(name)) return;
    this.outputs.add(name);
    for (const each of this.contents.keys()) {
      if (!isInside(each, name)) continue;
      this.contents.delete(each);
      this.hasChanged = true;
    }
  }

  /** Removes all that the compiler left, and makes the tree afresh. */
  layOut(): void {
    this.clear(this.context.work);
    fs.mkdirSync(this.folder, { recursive: true });
    for (const [name, file] of this.own) {
      if (path.join(this.folder, name) !== file) fs.cpSync(file, path.join(this.folder, name));
    }
    // What cannot be copied is left for the compiler to miss.
    for (const [name, content] of this.contents) attempt(() => this.make(name, content));
    this.hasChanged = false;
  }

  private make(name: string, content: Content): void {
    const copy = path.join(this.folder, name);
    fs.mkdirSync(content === 'folder' ? copy : path.dirname(copy), { recursive: true });
    if (content === 'placeholder')
      fs.writeFileSync(copy, '', { mode: fs.statSync(this.originalOf(name)).mode | 0o600 });
    if (content === 'copy') fs.copyFileSync(this.originalOf(name), copy, fs.constants.COPYFILE_FICLONE);
  }

  private clear(folder: string): void {
    for (const name of namesIn(folder)) {
      const file = path.join(folder, name);
      if (this.saved.has(file)) this.clear(file);
      else removeTree(file);
    }
  }

  private set(name: string, content: Content): void {
    if (this.contents.get(name) !== content) this.hasChanged = true;
    this.contents.set(name, content);
  }

  isOutput(name: string): boolean {
    return foldersUpFrom(name).some((each) => this.outputs.has(each));
  }

  /** A library or a data file imports nothing. */
  private importsOf(name: string): string[] {
    const text = readText(this.originalOf(name)) ?? '';
    return text.includes('\0') ? [] : guessImports(name, text, this.guess);
  }
}
