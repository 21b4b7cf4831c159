// What each file of a program is: its module format, and the code that Node is to run for it.
import path from 'node:path';
import { type Disk, isInPackage, Nearest } from './disk.js';
import type {
  FormatRule,
  ModuleFormat,
  Program,
  Translation,
  TranslationRequest,
  Translator,
  Tsconfig,
} from './program.js';
import { stored } from './store.js';
import { isCommonJs } from './syntax.js';

const NEEDS_TRANSLATING = /^\.([cm]?ts|[jt]sx)$/;
const JAVASCRIPT = /^\.[cm]?js$/;
const COMMONJS_NAME = /\b(require|module|exports|__dirname|__filename)\b/;

export interface Source {
  format: ModuleFormat;
  code: string;
  /** Set if `code` is not the file's own. */
  translation?: Translation;
  /** For a module: the names of CommonJS that it has to be given. */
  freeNames: string[];
}

export class Sources {
  private readonly types: Nearest<unknown>;
  private readonly tsconfigs: Nearest<Tsconfig>;
  private readonly required = new Map<string, boolean>();

  constructor(
    readonly program: Program,
    readonly disk: Disk,
    private readonly translator: () => Translator,
  ) {
    this.types = new Nearest(disk, 'package.json', (_, text) => typeIn(text));
    this.tsconfigs = new Nearest(disk, 'tsconfig.json', (file, text) => this.readTsconfig(file, text));
  }

  extensionOf(file: string): string {
    return file === this.program.script ? this.program.extension : path.extname(file);
  }

  isTyped(file: string): boolean {
    return NEEDS_TRANSLATING.test(this.extensionOf(file));
  }

  /** Whether the hooks load it. Packages' JavaScript, and every other kind of file, is left to Node. */
  isOwn(file: string): boolean {
    if (file === this.program.script || this.isTyped(file)) return true;
    return JAVASCRIPT.test(path.extname(file)) && !isInPackage(file);
  }

  /** While the build is still following imports, every file that it meets is. */
  isNamed(file: string): boolean {
    return this.program.named?.includes(file) ?? true;
  }

  tsconfigOf(file: string): Tsconfig | undefined {
    return this.tsconfigs.from(this.folderOf(file));
  }

  /** Node's rule, as far as it goes without reading the file. */
  declaredFormat(file: string): ModuleFormat | undefined {
    const extension = this.extensionOf(file);
    if (/^\.[cm]/.test(extension)) return extension[1] === 'm' ? 'module' : 'commonjs';
    return this.types.from(this.folderOf(file)) === 'module' ? 'module' : undefined;
  }

  load(file: string, text: string = this.textOf(file)): Source {
    const declared = this.declaredFormat(file);
    const { prefersCommonJs } = this.program;
    if (this.isTyped(file))
      return this.translated(file, text, declared ?? (prefersCommonJs ? 'commonjs-if-possible' : 'by-syntax'));
    const isModule = declared ? declared === 'module' : !isCommonJs(text);
    if (!isModule) return { format: 'commonjs', code: text, freeNames: [] };
    if (prefersCommonJs && !declared) return this.translated(file, text, 'commonjs-if-possible');
    const freeNames =
      this.isNamed(file) && COMMONJS_NAME.test(text) ? this.analyse(file, text, 'module')?.freeNames : undefined;
    return { format: 'module', code: text, freeNames: freeNames ?? [] };
  }

  /** Whether it runs as CommonJS. */
  isRequired(file: string): boolean {
    let answer = this.required.get(file);
    if (answer === undefined) {
      answer =
        this.declaredFormat(file) !== 'module' &&
        this.disk.kindOf(file) === 'file' &&
        this.load(file).format === 'commonjs';
      this.required.set(file, answer);
    }
    return answer;
  }

  /** For a module that `require` asks for, where Node cannot do that with the hooks. */
  loadAsCommonJs(file: string): Source {
    return this.translated(file, this.textOf(file), 'commonjs');
  }

  /** What esbuild makes of JavaScript that is run as it is. Node may know syntax that esbuild does not. */
  analyse(file: string, text: string, format: ModuleFormat): Translation | undefined {
    try {
      return this.translated(file, text, format).translation;
    } catch (error) {
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  }

  private textOf(file: string): string {
    const { script, copy } = this.program;
    return this.disk.read(file === script ? (copy ?? file) : file).replace(/^\ufeff/, '');
  }

  /** The manifest's `files` count as being beside the script. */
  private folderOf(file: string): string {
    const { script, files, base } = this.program;
    return file === script || (files && file.startsWith(`${files}/`)) ? base : path.dirname(file);
  }

  private translated(file: string, source: string, rule: FormatRule): Source {
    const loader = this.extensionOf(file).replace(/^\.[cm]?/, '') as TranslationRequest['loader'];
    const compilerOptions = (this.isTyped(file) && this.tsconfigOf(file)?.compilerOptions) || {};
    const input = `${file}\0${rule}\0${JSON.stringify(compilerOptions)}\0${source}`;
    const translation = stored(this.program.translations, `${rule} ${file}`, input, () =>
      this.translator().translate({ file, source, loader, rule, compilerOptions }),
    );
    return { ...translation, translation };
  }

  private readTsconfig(file: string, text: string): Tsconfig {
    const isCurrent = ({ reads }: Tsconfig): boolean =>
      Object.entries(reads).every(([other, then]) => this.disk.readIfThere(other) === then);
    return stored(
      this.program.translations,
      file,
      `${file}\0${text}`,
      () => this.translator().readTsconfig(file),
      isCurrent,
    );
  }
}

/** Node will describe a broken file. */
function typeIn(packageJson: string): unknown {
  try {
    return JSON.parse(packageJson.replace(/^\ufeff/, ''))?.type;
  } catch {
    return undefined;
  }
}
