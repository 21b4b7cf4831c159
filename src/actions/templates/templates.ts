// The templates that `new` prints: the user's own, then those made for scriptisto, then the built-in ones.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { recipeForFile, recipeNamed } from '../../languages/registry.js';
import { asFileError, PolyrunError, usageError } from '../../model/errors.js';
import { PACKAGE_ROOT } from '../../model/package.js';
import { errorCode } from '../../util/errno.js';
import { namesIn, removeTree, statOf, writeAtomically } from '../../util/files.js';
import { quote } from '../../util/shell.js';
import { suggest } from '../../util/suggest.js';
import { runEditor } from './editor.js';
import { scriptistoTemplates, templateFolder } from './folders.js';

export interface Template {
  name: string;
  file: string;
  origin: 'user' | 'scriptisto' | 'built-in';
}

/** scriptisto's names for templates that do the same job as one of ours. */
const ALIASES: Record<string, string> = {
  docker: 'container',
  'docker-c': 'container',
  'python-pip': 'setup',
  dart_multifile: 'dart',
};

export class Templates {
  private readonly folders: [Template['origin'], string][];

  /** `home` says whose folder is looked in first and written to. */
  constructor(home: 'user' | 'scriptisto' = 'user') {
    const own: Templates['folders'] = [
      ['user', templateFolder()],
      ['scriptisto', scriptistoTemplates()],
    ];
    this.folders = [...(home === 'user' ? own : own.reverse()), ['built-in', path.join(PACKAGE_ROOT, 'templates')]];
  }

  get folder(): string {
    return this.folders[0]?.[1] as string;
  }

  private everyFile(): Template[] {
    return this.folders.flatMap(([origin, folder]) =>
      namesIn(folder)
        .map((file) => ({ name: path.parse(file).name, file: path.join(folder, file), origin }))
        .filter(({ name, file }) => !name.startsWith('.') && statOf(file)?.isFile()),
    );
  }

  all(): Template[] {
    const visible = new Map(
      this.everyFile()
        .reverse()
        .map((template) => [template.name, template]),
    );
    return [...visible.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  names(): string[] {
    return this.all().map(({ name }) => name);
  }

  find(name: string): Template | undefined {
    const templates = this.all();
    const names = [name, Object.hasOwn(ALIASES, name) ? ALIASES[name] : recipeNamed(name)?.name];
    return names.map((wanted) => templates.find((each) => each.name === wanted)).find(Boolean);
  }

  named(name: string): Template {
    const template = this.find(name);
    if (template) return template;
    throw usageError(`no template is named '${name}'`, suggest(name, this.names(), 'templates'));
  }

  /** The template for a file that is to be made: its language's, or one of the user's with the same extension. */
  nameFor(file: string): string {
    const extension = path.extname(file);
    const alike = this.all().find((each) => extension !== '' && path.extname(each.file) === extension);
    const name = recipeForFile(file)?.name ?? (alike?.origin === 'built-in' ? undefined : alike?.name);
    if (name !== undefined) return name;
    throw usageError(
      `the name ${file} does not say which template to use`,
      `name one, as in 'polyrun new python ${quote(file)}'; 'polyrun new' lists them`,
    );
  }

  read(name: string): Buffer {
    return fs.readFileSync(this.named(name).file);
  }

  /** Writes a new script, with its run bit. */
  instantiate(name: string, file: string): void {
    const text = this.read(name);
    try {
      fs.writeFileSync(file, text, { flag: 'wx', mode: 0o777 });
    } catch (error) {
      if (errorCode(error) === 'EEXIST')
        throw new PolyrunError(`${file} already exists`, { hint: 'choose another name, or remove it first' });
      throw asFileError(error, 'write', file);
    }
  }

  import(file: string): void {
    if (path.basename(file).startsWith('.')) throw usageError(`a template's name may not start with a dot: ${file}`);
    let bytes: Buffer;
    try {
      bytes = fs.readFileSync(file);
    } catch (error) {
      throw asFileError(error, 'read', file);
    }
    this.save(path.basename(file), bytes);
  }

  /** Replaces any of the same name in the home folder, whatever its extension. */
  private save(fileName: string, bytes: Buffer): void {
    const target = path.join(this.folder, fileName);
    fs.mkdirSync(this.folder, { recursive: true });
    writeAtomically(target, bytes, 0o644);
    for (const { name, file } of this.everyFile()) {
      if (name === path.parse(fileName).name && path.dirname(file) === this.folder && file !== target)
        fs.unlinkSync(file);
    }
  }

  /** Returns whether it was changed. */
  async edit(name: string): Promise<boolean> {
    const { file } = this.named(name);
    const before = fs.readFileSync(file);
    const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'polyrun-'));
    const copy = path.join(scratch, path.basename(file));
    fs.writeFileSync(copy, before);
    // After a failure the copy stays, since it may hold work.
    await runEditor(copy);
    const after = fs.readFileSync(copy);
    if (!after.equals(before)) this.save(path.basename(file), after);
    removeTree(scratch);
    return !after.equals(before);
  }

  remove(name: string): void {
    const template = this.named(name);
    if (template.origin === 'built-in') throw new PolyrunError(`'${name}' is built in, and cannot be removed`);
    fs.unlinkSync(template.file);
  }
}
