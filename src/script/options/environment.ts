// The variables that stand in for options, for a script that is run through its shebang.
import { PolyrunError } from '../../model/errors.js';
import type { Rebuild } from '../../model/settings.js';

export const SWITCHES: string[] = ['POLYRUN_FORCE', 'POLYRUN_VERBOSE'];

export function isSwitchedOn(variable: string): boolean {
  return !/^(0|false|no|off|)$/i.test(process.env[variable] ?? '');
}

/** `name` is the variable or flag that gave the mode. */
export function scriptistoRebuild(mode: string, name: string): Rebuild | undefined {
  if (mode === '') return undefined;
  if (mode === 'source' || mode === 'full') return mode === 'source' ? 'code' : 'all';
  throw new PolyrunError(`${name} must be 'source' or 'full', not '${mode}'`);
}

/** scriptisto's variable counts only for a script with its block. */
export function rebuildFromEnvironment(isScriptisto: boolean): Rebuild {
  if (isSwitchedOn('POLYRUN_FORCE')) return 'all';
  return (isScriptisto && scriptistoRebuild(process.env.SCRIPTISTO_BUILD ?? '', 'SCRIPTISTO_BUILD')) || 'nothing';
}
