// What the plan tells the step that runs the compiler.

/** Where the compiler lists what it read. With several sources, it describes the last. */
export const DEPFILE = '.deps';

/** A build in its parts, from which other questions to the compiler are put together. */
export interface Compilation {
  /** The program, and the words that always follow it. */
  compiler: string[];
  /** The words that name the saved script and its language. */
  script: string[];
  /** All the others, with further sources and libraries. */
  options: string[];
  /** Nothing in the script or its settings seems to name a file of the user's. */
  isPlain: boolean;
  /** The words and search folders whose paths stay the same for a copy of the script. */
  fixedWords: string[];
}

export interface CompileStep {
  words: string[];
  /** Given to the last step, which completes the inputs. */
  whole?: Compilation;
}
