// What the steps of one job share.
import type { Entry } from '../cache/entry.js';
import type { Pattern } from '../cache/listing.js';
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

/** What a build needs to know of languages. Its caller supplies this, so that `build/` knows none of them. */
export interface Languages {
  runStep(step: LanguageStep, context: JobContext): Promise<void>;
  /** Looks behind `file`, which may be a stub that picks the real program. */
  identifyTool(tool: Tool, file: string, env: NodeJS.ProcessEnv): Promise<FoundTool>;
  /** The variables that keep every package manager off the network. */
  offlineEnv: Record<string, string>;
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

/** What the tools said that they read. */
export interface ReportedInputs {
  files: Set<string>;
  /** Paths that were only looked for. Each counts by whether it is there, and as what. */
  lookups: Set<string>;
  patterns: Pattern[];
  variables: Set<string>;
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
  /** In a lasting folder: the last build had files that this one has not. */
  hasDroppedFiles?: boolean;
}
