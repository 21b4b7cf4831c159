// What the step that compiles copies is told. It is part of a Plan, so regular expressions are given by their source.
import type { CopyImports } from '../copy-imports.js';

/** How a compiler uses the file system. Without these, all that it reads, seeks or lists among the user's files counts. */
export interface Habits {
  /** Folders that it writes in, which are never filled from the script's folder. */
  outputs?: string[];
  /** The end of the path of a file in its standard library. The folder before that is the toolchain's. */
  library?: string;
  /** Matches the names that are copied only where the script or its manifest names them. */
  ignored?: string;
  /** It lists a folder only to look names up in it. These are the extensions under which it seeks a module. */
  indexes?: string[];
  /**
   * It lists each folder above a source, in search of a package's description. Those listings count only if a source
   * matches `unless`, and so may list folders itself, or if the folder matches `except`.
   */
  climbs?: { unless: string; except: string };
}

export interface CompileCopies {
  words: string[];
  guess: CopyImports;
  habits: Habits;
  /** The source has to be compiled where the job saved it. */
  staysInPlace: boolean;
}
