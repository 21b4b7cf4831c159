// A Plan is plain data that says how to build a script and what to exec. Every format ends in one.
import type { KeyPath } from './errors.js';

/**
 * Stand-ins for paths that are only known later, or that must stay out of the cache key.
 * They hold a zero byte, which no path or argument can.
 */
export const Place = {
  /** The folder of the job at hand. */
  build: '\0build\0',
  script: '\0script\0',
  /** The script's path as the caller wrote it. */
  invoked: '\0invoked\0',
  /** The folder in which the script's neighbours are found. */
  base: '\0base\0',
  /** A folder of links, to the job's files and to the script's neighbours. The `mirror` step fills it. */
  mirror: '\0mirror\0',
  /** In `Run.accelerated`: the folder of the accelerator that the build chose. */
  accelerator: '\0accelerator\0',
  stage: (name: string): string => `\0stage:${name}\0`,
  tool: (name: string): string => `\0tool:${name}\0`,
  /** In a file that `callsSections`: lines of `sh` that exec a section, and the same as a command inside single quotes. */
  sectionExec: (number: number): string => `\0exec:${number}\0`,
  sectionCommand: (number: number): string => `\0command:${number}\0`,
  /** The same command, where it may replace the shell. */
  sectionLastCommand: (number: number): string => `\0last-command:${number}\0`,
} as const;

/** What a build makes, unless its `run` says otherwise. */
export const PROGRAM = 'script';

/** Places are filled in `link`, `json`, `toml` and `xml`, and never in `text`. */
export type PlanFile = { path: string } & (
  | { text: string; executable?: boolean; callsSections?: boolean }
  | { link: string }
  | { json: unknown }
  | { toml: unknown }
  | { xml: unknown }
  /** The path of a file to copy. */
  | { copy: string }
);

export interface Tool {
  name: string;
  /** The first that PATH has is used. */
  commands: string[];
  /** What to install when it is missing. Without this, a missing tool is left for its step to report. */
  install?: string;
  /** By default a changed tool means a new build, and a removed one does not. */
  role?: 'needed-to-run' | 'not-in-result';
  /** Look first beside this earlier tool's real file. */
  besideTool?: string;
  /** It may be missing if this earlier tool was found. */
  unless?: string;
  /** Its configuration files, which need not exist. */
  settings?: string[];
}

interface Process {
  cwd?: string;
  env?: Record<string, string>;
  /** It reports nothing, so what it reads is observed where that can be done. */
  observed?: boolean;
}

export interface CommandStep extends Process {
  kind: 'command';
  words: string[];
  /** Standard output goes to this file of the build folder. */
  stdout?: string;
  /** The Make-like file in which the command lists what it read. */
  depfile?: string;
  /** Taken only if this tool was found, or was not. */
  onlyWith?: string;
  onlyWithout?: string;
  /** Added under `--offline`. */
  offlineWords?: string[];
}

export interface ShellStep extends Process {
  kind: 'shell';
  command: string;
  /** In a lasting folder: only when `lasting.setup` has changed. */
  once?: boolean;
}

export interface ContainerStep {
  kind: 'container';
  /** The start of the names of its image and volume. Steps with the same `owner` share those. */
  name: string;
  owner: string;
  image?: string;
  dockerfile?: string;
  /** The folder that goes in, and where. */
  folder: string;
  mount?: string;
  /** The folder is a volume that outlives the build, and the image decides the working folder and variables. */
  keepsVolume?: boolean;
  args: string[];
  commands: string[];
  /** What comes back, relative to the folder. */
  result: string;
}

/** Work that a language does in code of its own, which its recipe has under `name`. */
export interface LanguageStep {
  kind: 'language';
  name: string;
  data: unknown;
  /** The command that it amounts to. A step without one only fetches, checks or lists inputs. */
  words?: string[];
  /** A command that an ejected project runs in its place. */
  ejected?: string[];
}

export interface MirrorStep {
  kind: 'mirror';
  /** The name of the saved source in the mirror, which leaves its own name to the real file. */
  standIn?: string;
}

export type Step = CommandStep | ShellStep | ContainerStep | LanguageStep | MirrorStep;

/** One piece of work with a cache entry of its own. All of it is in the entry's key. */
export interface Job {
  files: PlanFile[];
  /** Which of `files` is the script. */
  source?: string;
  /** It is a section that has been moved down to its lines in the whole file. */
  hasFileLines?: boolean;
  /** Another name that tools give it in their messages. */
  alsoCalled?: string;
  tools: Tool[];
  steps: Step[];
  /** Variables for the steps alone. */
  env: Record<string, string>;
  /** The caller's variables that the result depends on. */
  buildEnv: string[];
  /** Files, folders and globs that the steps read, relative to the base folder. */
  inputs: string[];
  /** The result may depend on where the script is, so a copy elsewhere cannot share it. */
  located: boolean;
  /** The files or folders that a run needs. Without this, all that the job leaves. */
  outputs?: string[];
  /** Builds in the one folder that has this name, over what earlier builds left. */
  lasting?: { name: string; setup: string };
  /** Its compiler can reuse work on an earlier version of the script. Output that matches `troubles` may be caused by that. */
  incremental?: { troubles: string };
}

/** Work that outlives edits of the code: `setup`, or a set of dependencies. */
export interface Stage {
  name: string;
  job: Job;
  /** It is made for one interpreter, so a new build first asks its recipe whether that is still the one. */
  followsPath?: boolean;
  /** The names that a failure may mention, and where the manifest has them. */
  blame?: { name: string; key: KeyPath }[];
  /** Its lock file, whether or not that exists. */
  lock?: StageLock;
}

export interface StageLock extends Omit<LockedSet, 'pins'> {
  file: string;
  bytes?: Buffer;
  pins?: Pins;
  /** The pins are known to be up to date without asking the package manager. */
  isSettled: boolean;
}

/** A package manager's own lock files: name to text. */
export type Pins = Record<string, string>;

export interface LockedSet {
  language: string;
  requested: unknown;
  pins: Pins;
}

export interface Run {
  /** A path, or a name to find on PATH at each run. */
  program: string;
  /** `argv`, from index 0; the caller's arguments follow. */
  words: string[];
  /** In place of `words`, if the build chose an accelerator and that is still whole. */
  accelerated?: string[];
  /** Undefined unsets. */
  env: Record<string, string | undefined>;
  /** A folder to put at the front of the caller's PATH. */
  pathFirst?: string;
  /** A word, `@FILE`, that stands for words which only the build knows. Each line of FILE is one, as a JSON string. */
  wordFile?: string;
  /** What to install when `program` is not on PATH. */
  install?: string;
  /** A word that names what the build has to leave, and its name in the manifest. Links in it are resolved. */
  target?: { path: string; name: string };
}

export interface Plan {
  /** The recipe's name, if one is used. */
  language?: string;
  /** The value of `Place.base`. */
  base: string;
  stages: Stage[];
  build: Job;
  run: Run;
  /** What was looked at to make the Plan, beside the script. */
  reads?: Reads;
}

export interface Reads {
  /** The way that the script's path was written, and the working folder if it is relative. */
  call?: boolean;
  workingFolder?: boolean;
  variables?: string[];
  /** Paths at which there is nothing. */
  absent?: string[];
}

export function job(parts: Partial<Job>): Job {
  return { files: [], tools: [], steps: [], env: {}, buildEnv: [], inputs: [], located: false, ...parts };
}

export function command(words: string[], parts: Partial<CommandStep> = {}): CommandStep {
  return { kind: 'command', words, ...parts };
}

export function inBuild(file: string): string {
  return `${Place.build}/${file}`;
}

export function languageStep<Data>(name: string, data: Data, words?: string[]): LanguageStep {
  return { kind: 'language', name, data, words };
}

/** Runs a program from the build folder under the script's own name. */
export function runNative(file: string = PROGRAM, words: string[] = []): Run {
  return { program: `${Place.build}/${file}`, words: [Place.invoked, ...words], env: {} };
}

export function runWith(program: string, words: string[], install?: string): Run {
  return { program, words: [program, ...words], env: {}, install };
}
