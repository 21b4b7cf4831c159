// What a language must supply.

import type { JobContext, MadeStage } from '../build/step-api.js';
import type { PolyrunError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import type { ParsedScript } from '../model/parsed-script.js';
import type { Job, Pins, PlanFile, Reads, Run, Stage } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { ShebangOptions, TestMode } from '../model/settings.js';
import type { Shebang } from '../model/shebang.js';
import type { Snippet } from '../model/snippet.js';
import type { Debugger } from './debugger.js';
import type { Ecosystem } from './dependencies.js';
import type { Spelling } from './spelling.js';
import type { Tooling } from './tooling.js';
import type { Versions } from './versions.js';

export interface CommentSyntax {
  /** Openers of a comment that runs to the end of its line. The first is used when polyrun writes one. */
  line: string[];
  block?: [open: string, close: string];
}

export const SLASH_COMMENTS: CommentSyntax = { line: ['//'], block: ['/*', '*/'] };
export const HASH_COMMENTS: CommentSyntax = { line: ['#'] };

/** A recipe's part of a Plan. The manifest's `files`, `inputs`, `build-env`, `setup` and `run` are added to it. */
export interface RecipePlan {
  build: Job;
  run: Run;
  stages?: Stage[];
  base?: string;
  reads?: Reads;
  /** What these programs mean at the start of the manifest's own `run`. */
  aliases?: Record<string, string>;
}

/** What a project is made from. */
export interface ProjectInput {
  /** Of lower-case letters, digits and hyphens. */
  name: string;
  /** Without its manifest. */
  code: string;
  /** The real paths of the script, and of the folder of its neighbours. */
  script: string;
  base: string;
  /** The manifest's `files`. */
  files: PlanFile[];
  /** The folders of the script's finished build, and of its dependencies' stage. */
  built: string;
  deps?: string;
  pins?: Pins;
  /** The files that the manifest's `inputs` name. */
  declared: string[];
  /** The user's files that the build read or found, the declared ones among them. */
  read: string[];
  readByStages: string[];
  /** The user's folders that the build looked for and found. */
  foldersFound: string[];
  /** False for what is installed on the machine, and for tools' settings. */
  isOwn(file: string): boolean;
}

export interface Project {
  files: PlanFile[];
  /** How to build and run it. */
  command: string;
  /** The paths that stand for the script and its folder. Absent if the project sets polyrun's variables itself. */
  places?: { script: string; base: string };
}

/** A tool whose stubs pick a toolchain. */
export interface VersionManager {
  program: string;
  /** The files and variables that choose a toolchain. */
  settings: string[];
  variables: string[];
  /** The real program, where that is certain without asking. */
  knownChoice?: string;
  /** What to do if it has no such toolchain. */
  hint?: string;
}

/** Carries out a `LanguageStep`, given its data. */
export type StepFunction = (data: never, context: JobContext) => void | Promise<void>;

/** What only some recipes can do. */
export type Capability = 'deps' | 'trusted-deps' | 'features' | 'toolchain' | 'repl' | TestMode;

export interface Recipe {
  name: string;
  aliases: string[];
  /** With their dots; the first is the usual one. */
  extensions: string[];
  comments: CommentSyntax;
  /** The toolchain is installed if PATH has one of these. */
  commands: string[];
  /** A second program that it cannot do without. */
  alsoNeeds?: string;
  install: string;
  /** The variables that its compiler reads. */
  buildEnv?: string[];
  takes?: Capability[];
  /** How its compiler says that an import was not found. The first group, if there is one, is the package. */
  lacksPackage?: RegExp;
  /** The variables that keep its package manager off the network. */
  offlineEnv?: Record<string, string>;
  /** A script of this language is built, whatever program its shebang names. */
  isCompiled?: boolean;
  /** Its interpreter finds a script's imports at run time, so a usual build reports none. */
  importsAtRunTime?: boolean;
  /** Its own steps, by names that no other recipe uses. Each is loaded when a build reaches it. */
  steps?: Record<string, () => Promise<StepFunction>>;
  /** What a shebang asks for, if it names one of the language's interpreters. */
  readShebang?(shebang: Shebang, script: Script): ShebangOptions | undefined;
  /** The language's own version manager, if `file` is one of its stubs. */
  versionManager?(file: string, env: NodeJS.ProcessEnv): VersionManager | undefined;
  /** For a stage that follows PATH: whether it has the interpreter that it would get now. */
  isStageCurrent?(made: MadeStage): Promise<boolean>;
  /** How its dependencies are written, for changing them. */
  spelling?(): Promise<Spelling>;
  /** The lines of a new manifest, where the script's other tools read another form than a polyrun block. */
  emptyManifest?(manifest: Manifest): string[] | undefined | Promise<string[] | undefined>;
  /** The user's files that an ejected script needs, where they are not just those that its build read. */
  neighbours?(parsed: ParsedScript, input: ProjectInput): Promise<string[]>;
  /** Adds to a failed build's error what only the language can tell: its place in the manifest, or a hint. */
  explainFailure?(error: PolyrunError, parsed: ParsedScript): Promise<void>;
  plan(parsed: ParsedScript): RecipePlan | Promise<RecipePlan>;
  /** The template of a program that evaluates the snippet. */
  snippet?(snippet: Snippet): Promise<string>;
  ecosystem?(): Promise<Ecosystem>;
  versions?(): Promise<Versions>;
  tooling?(): Promise<Tooling>;
  /** Without one, a native program is given to gdb or lldb. */
  debugger?(): Promise<Debugger>;
  project?(parsed: ParsedScript, input: ProjectInput): Promise<Project>;
}
