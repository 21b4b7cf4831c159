// All that is known of a job before it runs. Its hash is the cache key; an entry keeps it whole, to compare.
import type { Entry } from '../cache/entry.js';
import type { Job } from '../model/plan.js';
import type { BuildRequest } from './context.js';

export interface Identity {
  platform: string;
  /** The values of the job's `buildEnv`. */
  variables: Record<string, string | null>;
  location?: string;
  stages: Record<string, Entry>;
  /** A section's tag line. */
  tag?: string;
  job: Job;
}

export function identityOf(job: Job, stages: Record<string, Entry>, { plan, script, env }: BuildRequest): Identity {
  return {
    platform: `${process.platform}-${process.arch}`,
    variables: Object.fromEntries(job.buildEnv.map((name) => [name, env[name] ?? null])),
    location: job.located ? plan.base : undefined,
    stages,
    tag: job === plan.build ? script.section?.tag : undefined,
    job,
  };
}
