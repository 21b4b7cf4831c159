// What the steps of one job share.
import type { Accelerator } from '../cache/accelerator.js';
import type { Entry, Observation } from '../cache/entry.js';
import type { Pattern } from '../cache/listing.js';
import type { Kind } from '../cache/lookups.js';
import type { Store } from '../cache/store.js';
import type { LoadedScript } from '../model/parsed-script.js';
import type { Job, LanguageStep, Tool } from '../model/plan.js';
import type { Places } from './places.js';
import type { Progress } from './progress.js';

export interface FoundTool {
  tool: Tool;
  path: string;
  /** The program and the files that choose it. */
  files: string[];
  /** The variables that choose it. */
  variables: string[];
}

/** A finished stage, and what it would be made with now. */
export interface MadeStage {
  work: string;
  /** The path of each of its tools that is installed. */
  tools: Record<string, string | undefined>;
  env: NodeJS.ProcessEnv;
}

/** What a build needs to know of languages. Its caller supplies this, so that `build/` knows none of them. */
export interface Languages {
  runStep(step: LanguageStep, context: JobContext): Promise<void>;
  /** Looks behind `file`, which may be a stub that picks the real program. */
  identifyTool(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool>;
  /** For a stage that follows PATH: whether it has the interpreter that it would get now. */
  isStageCurrent(language: string | undefined, made: MadeStage): Promise<boolean>;
  /** The variables that keep every package manager off the network. */
  offlineEnv: Record<string, string>;
  /** Toolchains' own trees and tools' caches, in which nothing is an input. */
  toolFolders(env: NodeJS.ProcessEnv): string[];
}

/** One script on its way through build and cache. */
export interface BuildRequest extends LoadedScript {
  store: Store;
  progress: Progress;
  languages: Languages;
}

export function sectionRequests(request: BuildRequest): BuildRequest[] {
  return request.sections.map((section) => ({ ...request, ...section }));
}

/** What the steps are known to have read. */
export interface ReportedInputs {
  files: Set<string>;
  /** Paths that were only looked for, and what was found where that is known. */
  lookups: Map<string, Kind | undefined>;
  /** The same for names in the script's folder, which a copy of the script looks for in its own. */
  lookupsBeside: Map<string, Kind | undefined>;
  /** Folders that were listed. */
  listings: Set<string>;
  patterns: Pattern[];
  variables: Set<string>;
  /** For a file that was seen being opened: its inode then. */
  inodes: Map<string, bigint>;
  /** Paths that the steps themselves changed, so that their times say nothing. */
  touched: Set<string>;
  /** Links that a step resolved for itself, so that the paths which it then used do not pass through them. */
  links: Set<string>;
  /** Paths that the steps made or replaced, which are no inputs. */
  written: Set<string>;
  /** Those of `written` that were read first, as a formatter does. They count by what the steps left in them. */
  rewritten: Set<string>;
  /** Set once a step has asked to be observed. */
  observation?: Observation;
}

export function noInputs(): ReportedInputs {
  return {
    files: new Set(),
    lookups: new Map(),
    lookupsBeside: new Map(),
    listings: new Set(),
    patterns: [],
    variables: new Set(),
    inodes: new Map(),
    touched: new Set(),
    written: new Set(),
    links: new Set(),
    rewritten: new Set(),
  };
}

export interface JobContext extends BuildRequest {
  job: Job;
  /** What to call the job in messages. */
  label: string;
  entry: Entry;
  work: string;
  places: Places;
  /** The whole environment of the steps. */
  env: NodeJS.ProcessEnv;
  /** When the job began, by the file system's clock. */
  startNs: bigint;
  reported: ReportedInputs;
  /** The output of each step that succeeded with a warning. */
  toolWarnings: Set<string>;
  /** Why no step is to be observed, once an attempt has shown that. */
  cannotObserve?: string;
  /** In a lasting folder: the last build had files that this one has not. */
  hasDroppedFiles?: boolean;
  /** Where an incremental compiler keeps its work. A step says so if that work cannot be trusted. */
  incremental?: { folder: string; isTrusted: boolean };
  /** A step sets this to what `Run.accelerated` is to use. */
  runAccelerator?: Accelerator;
}

/** The job has to start over with no step observed, since one was stopped or disturbed part of the way through. */
export class ObservingFailed extends Error {}
