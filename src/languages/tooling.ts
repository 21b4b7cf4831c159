// How a language's own tools see a script: as a workspace, which its server, checker and formatter share.
import type { Finding } from '../model/finding.js';
import type { LoadedScript } from '../model/parsed-script.js';
import type { PlanFile } from '../model/plan.js';
import type { Table } from '../util/table.js';

/** A server, checker or formatter. */
export interface HelperTool {
  /** The first that PATH has is used, with these first arguments. */
  commands: [name: string, ...args: string[]][];
  /** For a name that may be a stub or too old: what `--version` has to print. */
  version?: RegExp;
  /** What polyrun installs where PATH has none. It provides the first of `commands`. */
  pinned?: PinnedPackage;
  /** Otherwise, what the user is to install. */
  install: string;
}

export interface PinnedPackage {
  registry: 'npm' | 'pypi' | 'go';
  /** With its version, as that registry spells it. */
  spec: string;
}

/** What the tooling may ask of polyrun. */
export interface Toolbox {
  /** The words that start the tool. */
  find(tool: HelperTool): Promise<string[]>;
  /** The folder of the installed package. */
  install(pinned: PinnedPackage): Promise<string>;
  run(words: string[], options: RunOptions): Promise<ToolResult>;
}

export interface RunOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  input?: string;
}

export interface ToolResult {
  name: string;
  status: number | undefined;
  stdout: string;
  stderr: string;
}

export interface WorkspaceInput extends LoadedScript {
  /** An empty folder of the cache, for what the workspace needs. */
  folder: string;
  /** A file there that holds the script's masked text. It is the shadow, if the workspace has one. */
  copy: string;
  /** The folder of the script's installed dependencies. Undefined if it has none, or they are not installed. */
  deps?: string;
  /** The manifest's files, by their relative paths. */
  files: Record<string, string>;
  tools: Toolbox;
  /** A server is sent the text, where a checker reads the disk. */
  isForServer: boolean;
}

export interface Workspace {
  /** The folder that tools start in. */
  root: string;
  /** The path under which they know the script. Inside `folder` it is a shadow file, which polyrun writes. */
  document: string;
  /** What else to write in `folder`. */
  files: PlanFile[];
  languageId: string;
  /** Adds to the masked text what tools need around it. Lines keep their numbers. */
  complete?(text: string): string;
  /** Set where tools reach the neighbours in `real` through links in `linked`. */
  links?: { real: string; linked: string };
  env?: NodeJS.ProcessEnv;
  /** More arguments for the server. */
  serverArgs?: string[];
  initializationOptions?: Table;
  /** They override the editor's own. */
  settings?: Table;
}

/** A message of the server's about the script. */
export interface Complaint {
  message: string;
  code?: string | number;
  /** The text that it is about. */
  text: string;
}

export interface Server {
  tool: HelperTool;
  /** The package that the script lacks, if that is the complaint. */
  missingPackage?(complaint: Complaint): string | undefined;
  /** It is true of a project, and false of a script. */
  isFalse?(complaint: Complaint): boolean;
  /** The request for the text of a library's file, whose URI has this scheme that editors do not know. */
  libraryFiles?: { scheme: string; method: string; extension: string };
}

export interface FormatInput extends LoadedScript {
  /** Masked. */
  text: string;
  tools: Toolbox;
  /** For a formatter that takes any text: the checker's errors. */
  errors(): Promise<Finding[]>;
}

export interface Tooling {
  workspace(input: WorkspaceInput): Workspace | Promise<Workspace>;
  server?: Server;
  /** Installing the dependencies fetches nothing and runs no code of theirs. */
  installsNothing?: boolean;
  check(workspace: Workspace, input: WorkspaceInput): Promise<Finding[]>;
  format(input: FormatInput): Promise<string>;
}
