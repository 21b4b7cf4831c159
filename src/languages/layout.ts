// Where the script and the user's files go in an ejected project. They keep their places among themselves, so every
// relative path between them holds.
import path from 'node:path';
import type { PlanFile } from '../model/plan.js';
import { isInside, readText, realPathOf, statOf } from '../util/files.js';
import { followPaths, type OwnFiles } from './own-files.js';
import type { ProjectInput } from './recipe.js';

interface Wishes {
  /** The user's files, by absolute paths. */
  paths: string[];
  /** The folder for them, if they all lie in the script's and none has a reserved name. By default the project's own. */
  usual?: string;
  /** The folder for them otherwise. */
  nested?: string;
  /** Names in the usual folder that the project needs for itself. */
  reserved?: string[];
  /** The arguments that will be relocated. A folder that one names needs a place, if files are found through it. */
  words?: string[];
}

/** A longer file is taken for data. */
const LONGEST_SOURCE = 1 << 20;
/** A word that ends in an absolute path, alone or behind an option. */
const PATH_WORD = /^(-[A-Za-z]+|@|[\w-]+=|-L\w+=|)(\/.+)$/s;

export class Layout {
  /** The project's folder that stands for the script's. */
  readonly home: string;
  /** The project's folder that has all of the user's files. */
  readonly top: string;
  /** The user's files, and the manifest's. */
  readonly files: PlanFile[];
  /** The real paths of the files that are copied. */
  readonly originals: string[];
  private readonly root: string;
  private readonly found: OwnFiles;

  constructor(
    private readonly input: ProjectInput,
    { paths, usual = '.', nested = 'src', reserved = [], words = [] }: Wishes,
  ) {
    const { base, script, files, isOwn } = input;
    const named = words.flatMap((word) => PATH_WORD.exec(word)?.[2] ?? []).map((file) => path.resolve(file));
    const searched = named.filter((folder) => paths.some((file) => isInside(path.resolve(file), folder)));
    this.found = followPaths([...paths, ...searched], isOwn);
    const { links, folders } = this.found;
    this.found.files.delete(script);
    // As in a build, the manifest's files come before neighbours.
    for (const file of files) this.found.files.delete(path.join(base, file.path));
    this.originals = [...this.found.files];
    const all = [...this.originals, ...links.keys()];
    this.root = commonFolder([base, ...all.map((file) => path.dirname(file)), ...folders]);
    const names = [...all.map((file) => path.relative(base, file)), ...files.map((file) => file.path)];
    const clashes = names.some((name) => reserved.some((each) => isInside(name.toLowerCase(), each.toLowerCase())));
    this.top = this.root === base && !clashes ? usual : nested;
    this.home = this.placeOf(base);
    const isPassed = (folder: string): boolean =>
      !isInside(base, folder) && !all.some((file) => isInside(file, folder));
    this.files = [
      ...files.map((file) => ({ ...file, path: path.join(this.home, file.path) })),
      ...this.originals.map((file) => ({ path: this.placeOf(file), copy: file })),
      ...[...links].map(([link, target]) => ({
        path: this.placeOf(link),
        link: isOwn(target) ? path.relative(path.dirname(link), target) || '.' : target,
      })),
      ...[...folders].filter(isPassed).map((folder) => ({ path: path.join(this.placeOf(folder), '.keep'), text: '' })),
    ];
  }

  /** The path in the project of one of the user's files or folders. */
  placeOf(file: string): string {
    return path.join(this.top, path.relative(this.root, file));
  }

  /** A path to a copied file, or a folder of the user's, as seen from the project's folder `from`. */
  reach(file: string, from = '.'): string | undefined {
    const real = realPathOf(file) ?? path.resolve(file);
    if (!isInside(real, this.root) || !this.input.isOwn(real)) return undefined;
    if (statOf(real)?.isFile() && !this.found.files.has(real)) return undefined;
    // A library is known by the name of its link.
    const named = this.found.links.has(path.resolve(file)) ? path.resolve(file) : real;
    return path.relative(`/${from}`, `/${this.placeOf(named)}`) || '.';
  }

  /** A tool's argument, with a path to the user's files made relative to `from`. A macro's text is left alone. */
  relocate(word: string, from: string): string {
    const [, option = '', file] = PATH_WORD.exec(word) ?? [];
    const reached = file === undefined || option.startsWith('-D') ? undefined : this.reach(file, from);
    return reached === undefined ? word : option + reached;
  }

  /** The script's path: `main` if that hides no other file or module, and its own name where other files use that. */
  mainFile(extension: string, taken: string[] = []): string {
    const { script, name } = this.input;
    const own = path.basename(script);
    if (own.endsWith(extension) && this.isScriptNamed()) return path.join(this.home, own);
    const inHome = this.files.map((file) => path.relative(`/${this.home}`, `/${file.path}`));
    const stems = [...taken, ...inHome.map((file) => file.split(/[./]/)[0] as string)];
    const used = new Set(stems.map((stem) => stem.toLowerCase()));
    let stem = used.has('main') ? name : 'main';
    for (let number = 2; used.has(stem); number++) stem = `main${number}`;
    return path.join(this.home, stem + extension);
  }

  /** A false alarm costs only the usual name. */
  private isScriptNamed(): boolean {
    const { script, code, files } = this.input;
    if ([...this.found.links.values()].includes(script)) return true;
    const { name, base } = path.parse(script);
    const mentions = [`"${base}"`, `'${base}'`, ...[name, base].flatMap((each) => [`/${each}"`, `/${each}'`])];
    const sources = this.originals.filter((file) => Number(statOf(file)?.size) < LONGEST_SOURCE);
    const texts = [code, ...files.map((file) => ('text' in file ? file.text : '')), ...sources.map(readText)];
    return texts.some((text) => mentions.some((mention) => text?.includes(mention)));
  }
}

function commonFolder([first = '/', ...others]: string[]): string {
  let common = first;
  for (const folder of others) while (!isInside(folder, common)) common = path.dirname(common);
  return common;
}
