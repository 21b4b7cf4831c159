// What a script says about its own build, whichever format it said it in.

import type { Table } from '../util/table.js';
import type { Position } from '../util/text.js';
import type { KeyPath } from './errors.js';
import type { Runner } from './runner.js';
import type { SectionFile } from './sections.js';

export type Format =
  | 'none'
  | 'polyrun'
  | 'cargo-frontmatter'
  | 'cargo-comment'
  | 'cargo-deps'
  | 'scriptisto'
  | 'pep-723'
  | 'sections'
  | 'jbang'
  | 'gorun';

/** Lines of a script, counted from 1, both ends included. */
export interface LineRange {
  first: number;
  last: number;
}

export interface Container {
  image?: string;
  dockerfile?: string;
  workdir?: string;
  args?: string[];
}

/** A scriptisto block, under its own names. */
export interface Scriptisto {
  script_src: string;
  replace_shebang_with?: string;
  files?: { path: string; content: string }[];
  build_once_cmd?: string;
  build_cmd?: string;
  build_in_script_dir?: boolean;
  target_bin?: string;
  target_interpreter?: string;
  extra_src_paths?: string[];
  docker_build?: { dockerfile?: string; src_mount_dir?: string; extra_args?: string[] };
}

/** A file that a JBang script names, by its path from the script's folder or an absolute one. */
export interface JBangFile {
  path: string;
  /** For a resource: its name on the class path. */
  target?: string;
  key: KeyPath;
}

/** What JBang's directives say, beside `deps` and the compiler's `flags`. */
export interface JBang {
  /** `central` has no URL. Naming any replaces Maven's own. */
  repositories: { id: string; url?: string }[];
  /** As written they may be globs. Once the script is loaded, each is one file. */
  sources: JBangFile[];
  resources: JBangFile[];
  jars: JBangFile[];
  /** Those of the other sources, of the command line and of Git URLs, which `add` does not edit. */
  otherDeps: string[];
  /** Those of `deps` that are written with a property. */
  computedDeps: string[];
  runtimeOptions: string[];
  java?: { major: number; orLater: boolean; key: KeyPath };
  main?: string;
  properties: Record<string, string>;
  /** The environment variables that `${...}` looked at. */
  variables: string[];
}

/** gorun's sections, by their names, such as `go.mod`. */
export type Gorun = Partial<Record<'go.mod' | 'go.sum' | 'go.env' | 'go.work' | 'go.work.sum', string>>;

/** How a manifest stands in its script, for changing it. The range includes its fences. */
export interface ManifestSource extends LineRange {
  syntax: 'yaml' | 'toml';
  /** What a new line of it starts with. */
  prefix: string;
  /** Its text, and how much was cut from the start of each line. */
  lines: { text: string; cut: number }[];
}

/** Something odd about a key that does not stop a build. */
export interface ManifestWarning {
  key: KeyPath;
  message: string;
}

export interface Manifest {
  format: Format;
  /** The replaced tool whose defaults apply. */
  runner?: Runner;
  lang?: string;
  deps: string[];
  /** npm packages that may run install scripts, and come from git or a URL. */
  trustedDeps?: string[];
  /** A Cargo manifest. */
  cargo?: Table;
  flags: string[];
  files: Record<string, string>;
  source?: string;
  setup?: string;
  build?: string[];
  run?: string[];
  inputs: string[];
  buildEnv: string[];
  python?: { requires?: string; tool?: Table };
  written?: ManifestSource;
  container?: Container;
  scriptisto?: Scriptisto;
  jbang?: JBang;
  gorun?: Gorun;
  tagLines?: SectionFile;
  warnings?: ManifestWarning[];
  /** Where it has another tool's manifest, which its own runner takes for a comment. */
  unreadManifestLine?: number;
  /** Lines that are no comment, which the compiler must not see. */
  bareLines?: LineRange;
  /** Where a value, or with `onName` its key, stands in the script. */
  locate(key: KeyPath, onName?: boolean): Promise<Position | undefined>;
}

export function emptyManifest(format: Format = 'none'): Manifest {
  return { format, deps: [], flags: [], files: {}, inputs: [], buildEnv: [], locate: async () => undefined };
}
