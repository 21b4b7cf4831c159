import { recipeNamed } from '../languages/registry.js';
import { PolyrunError } from '../model/errors.js';
import type { LoadedScript } from '../model/parsed-script.js';
import { addCommandFor } from '../model/script.js';
import { quote } from '../util/shell.js';

/** A compiler that lacks a package gives the cure for a project, which is none for a script. */
export function withPackageAdvice(error: unknown, { plan, script }: LoadedScript): unknown {
  if (!(error instanceof PolyrunError) || error.details.hint || error.details.key) return error;
  const found = recipeNamed(plan.language ?? '')?.lacksPackage?.exec(error.details.output ?? '');
  if (!found) return error;
  const name = found[1] === undefined ? 'PACKAGE' : quote(found[1]);
  error.details.hint = `if that is a package, ${addCommandFor(script)} ${name}`;
  return error;
}
