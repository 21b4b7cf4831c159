import type { Runner } from './runner.js';
import type { SectionOptions } from './sections.js';

export type TestMode = 'test' | 'bench';

/** What the command line adds to a script's manifest. */
export interface Options {
  lang?: string;
  deps?: string[];
  debug?: boolean;
  force?: boolean;
  /** With `force`: build the code again, but not what is set up once. */
  keepsSetup?: boolean;
  verbose?: boolean;
  offline?: boolean;
  features?: string[];
  toolchain?: string;
  /** Run the script's tests or benchmarks in place of the script. */
  mode?: TestMode;
  /** The replaced tool whose name polyrun was called by. */
  runner?: Runner;
  /** Pass on what the build's tools print, and add nothing. */
  showsOutput?: boolean;
  /** The folder that stands in for the script's own. */
  base?: string;
  /** A command that is given the program and its arguments. */
  wrapper?: string[];
  /** Keep compiled Rust dependencies apart from those of other scripts. */
  ownTarget?: boolean;
  /** Text around the code, in which `#{script}` stands for it. */
  frame?: string;
  sections?: SectionOptions;
  /** Save the sections of a tag-line file, and run none. */
  savesOnly?: boolean;
  /** Only the dependencies are wanted; the code may be unfinished. */
  isResolving?: boolean;
  /** Resolve for a lock file, from nothing or keeping the pins that still fit. */
  locking?: 'afresh' | 'keeping';
  /** Have the build report the script's neighbours even where an interpreter would find them itself. */
  findsNeighbours?: boolean;
}
