// Answers to the name of a replaced tool, with that tool's flags and exit codes.
import type { Invocation } from '../actions/invocation.js';
import { Exit } from '../model/errors.js';
import { type Runner, shimNamed } from '../model/runner.js';

interface Shim {
  run(invocation: Invocation): Promise<number>;
  /** Every other failure exits with 1. */
  usageExit: number;
}

const runRustTool: Shim['run'] = async (invocation) => (await import('./rust.js')).runRustTool(invocation);

const SHIMS: Partial<Record<Runner, Shim>> = {
  aliesce: { run: async (invocation) => (await import('./aliesce.js')).runAliesce(invocation), usageExit: 1 },
  scriptisto: { run: async (invocation) => (await import('./scriptisto.js')).runScriptisto(invocation), usageExit: 2 },
  jbang: { run: async (invocation) => (await import('./jbang.js')).runJBang(invocation), usageExit: 2 },
  gorun: { run: async (invocation) => (await import('./gorun.js')).runGorun(invocation), usageExit: 1 },
  'rust-script': { run: runRustTool, usageExit: 2 },
  'cargo-script': { run: runRustTool, usageExit: 1 },
  'cargo-eval': { run: runRustTool, usageExit: 1 },
};

/** `report` prints a failure, and gives the status that polyrun itself would exit with. */
export function runShim(invocation: Invocation, report: (error: unknown) => number): Promise<number> {
  const { run, usageExit } = SHIMS[shimNamed(invocation.name) as Runner] as Shim;
  return run(invocation).catch((error) => (report(error) === Exit.usage ? usageExit : 1));
}
