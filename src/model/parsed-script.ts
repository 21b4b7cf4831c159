// A script on its way to a Plan.
import type { Manifest } from './manifest.js';
import type { Plan } from './plan.js';
import type { Script } from './script.js';
import type { Goal, Settings } from './settings.js';

/** What every planner starts from. */
export interface ParsedScript {
  script: Script;
  manifest: Manifest;
  settings: Settings;
  goal: Goal;
  /** The caller's variables, with the shebang's. */
  env: NodeJS.ProcessEnv;
  /** The folder in which the script's neighbours are found. */
  base: string;
  /** The text that the compiler gets; every line is where it is in the script. */
  code: string;
  /** The name that the manifest wants it saved under, if it cares. */
  savedAs?: string;
}

export interface LoadedScript extends ParsedScript {
  plan: Plan;
  /** The sections of a tag-line file that are built on their own. */
  sections: LoadedScript[];
  /** Said when the script is built. */
  warnings: string[];
}
