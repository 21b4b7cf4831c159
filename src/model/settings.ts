// What a script's manifest does not say: the options of one run, and what an action wants of the script.
import type { Reads } from './plan.js';
import type { Runner } from './runner.js';
import type { SectionOptions } from './sections.js';

/** What to build although the cache has it. `code` spares what is set up once. */
export type Rebuild = 'nothing' | 'code' | 'all';

/** What another program's shebang asks of a recipe. */
export interface Interpreter {
  /** To run in place of the recipe's own. */
  program?: string;
  flags: string[];
  /** The version of the language that it asks for. */
  version?: string;
}

/** The options of every source, merged. */
export type Settings = Readonly<{
  lang: string | undefined;
  deps: readonly string[];
  features: readonly string[];
  toolchain: string | undefined;
  debug: boolean;
  offline: boolean;
  rebuild: Rebuild;
  verbose: boolean;
  /** Pass on what the build's tools print, and add nothing. */
  showsOutput: boolean;
  /** The folder that stands in for the script's own. */
  base: string | undefined;
  /** A command that is given the program and its arguments. */
  wrapper: readonly string[];
  /** Keep compiled dependencies apart from those of other scripts. */
  ownTarget: boolean;
  /** The Cargo profile, where it is not the dialect's own. */
  profile: string | undefined;
  /** The values of Cargo's `--config`: a line of TOML, or an absolute path. */
  cargoConfig: readonly string[];
  /** A replaced tool's `--pkg-path`, whose `Cargo.lock` is obeyed. */
  packageFolder: string | undefined;
  /** What the shebang sets or unsets, for the build and the run. */
  env: Readonly<Record<string, string | undefined>>;
  interpreter: Interpreter | undefined;
}>;

/** What one source says: a command line, a shebang or a tag line. The last fields steer the reading of the script. */
export interface Options extends Partial<Settings> {
  /** The replaced tool whose name polyrun was called by. */
  runner?: Runner;
  sections?: SectionOptions;
  /** JBang's options, as the directives that they amount to. They win over the script's. */
  directives?: string[];
}

export interface ShebangOptions extends Options {
  /** The words that polyrun cannot honour. */
  ignored?: string[];
  /** Set where no recipe knows the program: the command that is given the script. */
  command?: string[];
  /** It asks for the script's tests, in place of a run. */
  goal?: TestMode;
  /** What was looked at to decide all this. */
  reads?: Reads;
}

export type TestMode = 'test' | 'bench';

/** What the Plan is for. */
export type Goal =
  | 'run'
  | TestMode
  /** The language's prompt, with the script's dependencies. The code may be unfinished. */
  | 'repl'
  /** A build that reports the script's neighbours, even where an interpreter would find them itself. */
  | 'find-neighbours'
  /** A tag-line file's sections are saved, and none is run. */
  | 'save-sections'
  /** Only the dependencies are wanted; the code may be unfinished. */
  | 'resolve'
  /** The same for a lock file, keeping the pins that still fit or starting from nothing. */
  | 'lock'
  | 'lock-afresh'
  /** The same, dropping the pins of these packages alone. With `seeksNewest` the result is only looked at. */
  | { upgrade: string[]; seeksNewest?: boolean }
  /** Only the dependencies, to see whether the lock file is up to date. */
  | 'check-lock';

export function testModeOf(goal: Goal): TestMode | undefined {
  return goal === 'test' || goal === 'bench' ? goal : undefined;
}

export function isLockGoal(goal: Goal): boolean {
  return goal === 'lock' || goal === 'lock-afresh' || typeof goal === 'object';
}

export function wantsOnlyDependencies(goal: Goal): boolean {
  return goal === 'resolve' || goal === 'check-lock' || isLockGoal(goal);
}

export function isForced({ rebuild }: Settings): boolean {
  return rebuild !== 'nothing';
}
