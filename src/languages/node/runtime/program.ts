// The types that the build and the hooks share. All in this folder runs inside the script's own process, so it loads
// little and changes nothing that it need not.

export type ModuleFormat = 'commonjs' | 'module';

/** What the build tells the hooks of the script that they serve. */
export interface Program {
  /** Its real path. */
  script: string;
  /** The extension that says how it is read, which its name need not have. */
  extension: string;
  /** The cleaned copy to read in its place, where Node could not read the file as it is. */
  copy?: string;
  /** The folder in which its neighbours are found. */
  base: string;
  /** The folder that has the manifest's `files`, if there are any. */
  files?: string;
  /** The folder whose `node_modules` has the script's `deps`. */
  packages?: string;
  isTypeScript: boolean;
  /** Files that no extension or `type` makes modules run as CommonJS wherever they can, as under tsx. */
  prefersCommonJs: boolean;
  /** The files that the script's imports name. In a JavaScript program, others get nothing but `deps` from the hooks. */
  named?: string[];
  /** The program is known to use `import`. */
  usesImport: boolean;
  /** What to tell someone whose script lacks a package, up to its name. */
  addCommand: string;
  /** What the build said of install scripts that npm blocked. */
  blockedWarning?: string;
  /** The folder of the hooks' own files. */
  home: string;
  /** Where translations are kept. */
  translations: string;
  /** The module that makes them. */
  translator: string;
}

/** What the build has worked out about the start of a run. The launcher has checked all that it rests on. */
export interface Start {
  /** Node alone would run the program as the hooks would. */
  isPlain: boolean;
  /** The script's own. */
  url: string;
  /** Its tsconfig.json may give any name another meaning. */
  hasAliases: boolean;
  /** The names that, in the script, mean a package of its `deps`. */
  deps: string[];
  /** What Node is to run while the script has this text. `code` is absent where that is the text itself. */
  source?: { text: string; code?: string; format: ModuleFormat; isTranslated: boolean; mayImport: boolean };
}

/** A format, or the rule that picks one. */
export type FormatRule = ModuleFormat | 'by-syntax' | 'commonjs-if-possible';

export interface TranslationRequest {
  file: string;
  source: string;
  loader: 'js' | 'jsx' | 'ts' | 'tsx';
  rule: FormatRule;
  compilerOptions: object;
}

export interface Import {
  specifier: string;
  /** An `import` or `export` statement, and not a call. */
  isStatic: boolean;
  isRequire: boolean;
}

export interface Translation {
  format: ModuleFormat;
  code: string;
  hasModuleSyntax: boolean;
  imports: Import[];
  /** For CommonJS: the names that it exports, and the modules all of whose names it does. */
  exports: string[];
  reexports: string[];
  /** For a module: the names of CommonJS that it uses without declaring them. */
  freeNames: string[];
}

export interface Tsconfig {
  compilerOptions: object;
  /** Its `paths`, with absolute targets. */
  paths: Record<string, string[]>;
  baseUrl?: string;
  /** Each file that was read or looked for, with its text. */
  reads: Record<string, string | null>;
}

export interface Translator {
  translate(request: TranslationRequest): Translation;
  readTsconfig(file: string): Tsconfig;
}

/** The name under which translated code finds `Helpers` on `globalThis`, as a symbol. */
export const HELPERS = 'polyrun';
/** `home`, in the build folder. */
export const HOME = '.polyrun';
/** In `home`: what `eject` has to know of the program. */
export const FINDINGS_FILE = 'findings.json';
/** In `home`: a module that Node is told to start, so that it uses its module loader. */
export const ENTRY_FILE = 'entry.mjs';
/** In `home`: the hooks in the form that `module.register` takes. */
export const LOADER_FILE = 'loader.mjs';
export const PRELOAD_FILE = 'preload.cjs';
export const HOOKS_FILE = 'hooks.cjs';
