// A script whose manifest has been read: what every planner starts from.
import type { Manifest } from './manifest.js';
import type { Script } from './script.js';
import type { Options } from './settings.js';

export interface ParsedScript {
  script: Script;
  manifest: Manifest;
  options: Options;
  env: NodeJS.ProcessEnv;
  /** The folder in which the script's neighbours are found. */
  base: string;
  /** The text that the compiler gets; every line is where it is in the script. */
  code: string;
  /** The name that the manifest wants it saved under, if it cares. */
  savedAs?: string;
}
