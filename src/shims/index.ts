// Answers to the name of a replaced tool, with that tool's flags and exit codes.
import type { Session } from '../actions/invocation.js';
import { reportError } from '../cli/report.js';
import { Exit } from '../model/errors.js';
import { type Persona, shimNamed } from '../model/runner.js';

interface Shim {
  run(session: Session): Promise<number>;
  /** Every other failure exits with 1. */
  usageExit: number;
}

const runRustTool: Shim['run'] = async (session) => (await import('./rust.js')).runRustTool(session);

const SHIMS: Partial<Record<Persona, Shim>> = {
  aliesce: { run: async (session) => (await import('./aliesce.js')).runAliesce(session), usageExit: 1 },
  scriptisto: { run: async (session) => (await import('./scriptisto.js')).runScriptisto(session), usageExit: 2 },
  'rust-script': { run: runRustTool, usageExit: 2 },
  'cargo-script': { run: runRustTool, usageExit: 1 },
  'cargo-eval': { run: runRustTool, usageExit: 1 },
};

export function runShim(session: Session): Promise<number> {
  const { run, usageExit } = SHIMS[shimNamed(session.name) as Persona] as Shim;
  return run(session).catch((error) => (reportError(error) === Exit.usage ? usageExit : 1));
}
