// What the steps of one job share.
import type { Entry } from '../cache/entry.js';
import type { Pattern } from '../cache/listing.js';
import type { Store } from '../cache/store.js';
import type { Job, Plan } from '../model/plan.js';
import type { Script } from '../model/script.js';
import type { RunOptions } from '../model/settings.js';
import type { Places } from './places.js';
import type { Progress } from './progress.js';

/** One script on its way through build and cache. */
export interface Request {
  store: Store;
  script: Script;
  plan: Plan;
  options: RunOptions;
  progress: Progress;
  /** The sections of a tag-line file that are built on their own. */
  parts?: Request[];
  /** Gives an error of this request its place in the script. */
  locating?<T>(action: () => Promise<T>): Promise<T>;
  /** Said when the script is built. */
  warnings?: string[];
}

/** What the tools said that they read. */
export interface Findings {
  files: Set<string>;
  patterns: Pattern[];
  variables: Set<string>;
}

export interface JobContext extends Request {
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
  findings: Findings;
  /** In a lasting folder: the last build had files that this one has not. */
  hasDroppedFiles?: boolean;
}
