// Which versions of its packages a script has, and which there are.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../build/step-api.js';
import { job, languageStep, type Stage } from '../model/plan.js';
import type { Script } from '../model/script.js';

/** By the package's name. One that its registry does not have is left out. */
export type NewestVersions = Record<string, string>;

export interface NewestQuery {
  language: string;
  names: string[];
  /** The folder of the script's finished stage, if it has one. */
  installed?: string;
}

/** What `add`, `outdated` and `upgrade` need to know of a package manager. */
export interface Versions {
  /** Reads the folder of a finished stage. A lock may have several versions of one package. */
  inStage(folder: string, name: string, script: Script): string[];
  /** Asks the package manager, in a job that has the tools and variables of the script's stage. */
  newest(query: NewestQuery, context: JobContext): Promise<NewestVersions>;
  /** A program has one version of each package, so the newest may not suit the others. */
  resolvesTogether?: boolean;
}

const ANSWER = 'newest.json';

export function newestStage({ name, job: { tools, env }, blame }: Stage, query: NewestQuery): Stage {
  return { name, blame, job: job({ tools, env, steps: [languageStep('newest-versions', query)], outputs: [] }) };
}

export async function askNewest(versions: Versions, query: NewestQuery, context: JobContext): Promise<void> {
  fs.writeFileSync(path.join(context.work, ANSWER), JSON.stringify(await versions.newest(query, context)));
}

export function newestIn(folder: string): NewestVersions {
  return JSON.parse(fs.readFileSync(path.join(folder, ANSWER), 'utf8'));
}
