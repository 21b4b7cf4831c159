/** What a version manager would start in place of one of its shims, and why. */
export interface Selection {
  /** Undefined if it has none to offer. Its shim then installs one, or starts the next of that name on PATH. */
  program?: string;
  /** The files, which need not exist, and the variables that choose it. */
  settings: string[];
  variables: string[];
  /** What the shim would tell a program that is itself a stub. */
  env?: Record<string, string>;
}
