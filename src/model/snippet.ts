import type { Runner } from './runner.js';

/** Code from the command line, for `eval`. */
export interface Snippet {
  kind: 'expr' | 'loop' | 'loop-count';
  code: string;
  deps: readonly string[];
  runner?: Runner;
}
