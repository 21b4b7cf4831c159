// The variables that stand in for options.
import { PolyrunError } from '../../model/errors.js';
import type { Options } from '../../model/settings.js';

export function isSwitchedOn(variable: string): boolean {
  return !/^(0|false|no|off|)$/i.test(process.env[variable] ?? '');
}

/** Behind a shebang, variables stand in for flags. */
export function withSwitches(options: Options): Options {
  return {
    ...options,
    force: options.force || isSwitchedOn('POLYRUN_FORCE'),
    verbose: options.verbose || isSwitchedOn('POLYRUN_VERBOSE'),
  };
}

/** `name` is the variable or flag that gave the mode. */
export function scriptistoMode(mode: string, name: string): Options {
  if (mode === 'source' || mode === 'full') return { force: true, keepsSetup: mode === 'source' };
  if (mode === '') return {};
  throw new PolyrunError(`${name} must be 'source' or 'full', not '${mode}'`);
}

export function withScriptistoSwitches(options: Options): Options {
  const { SCRIPTISTO_BUILD: mode = '', SCRIPTISTO_BUILD_LOGS: logs } = process.env;
  const forced = options.force ? {} : scriptistoMode(mode, 'SCRIPTISTO_BUILD');
  return { ...options, ...forced, showsOutput: options.showsOutput || logs !== undefined };
}
