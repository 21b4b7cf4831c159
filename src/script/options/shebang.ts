// The options in a script's own shebang count however the script is reached, so that `polyrun build x` warms `./x`.
import type { CommandSyntax } from '../../model/command-line.js';
import { splitCommandLine } from '../../model/command-line.js';
import { PolyrunError } from '../../model/errors.js';
import { optionsOf, RUN_OPTIONS } from '../../model/run-options.js';
import { runnerCalledBy, runnerOf } from '../../model/runner.js';
import type { Script } from '../../model/script.js';
import type { Options, ShebangOptions } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';
import { parseShebang } from '../../model/shebang.js';
import { interpreterOptions } from './interpreter.js';

const RUN: CommandSyntax = { path: ['run'], options: Object.values(RUN_OPTIONS), passesArguments: true };

export async function shebangOptions(script: Script, given: Options): Promise<ShebangOptions> {
  const shebang = script.snippet === undefined ? parseShebang(script.text) : undefined;
  if (!shebang) return {};
  const isOwn = shebang.name === 'polyrun';
  if (!isOwn && !runnerOf(script)) return given.runner ? {} : interpreterOptions(script, shebang, given);
  if (script.section) return {};
  // Only env can say what a variable in a shebang stands for.
  const env = shebang.needsEnv ? {} : shebang.env;
  // A shim that the kernel started has the shebang's options on its command line already.
  if (given.runner) return { env };
  try {
    const runner = runnerCalledBy(shebang);
    if (runner) return { ...asDefaults((await import('./runner-shebang.js')).runnerOptions(runner, shebang)), env };
    return isOwn && !shebang.needsEnv ? { ...asDefaults(ownOptions(shebang)), env } : { env };
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    throw new PolyrunError(error.message, { position: { line: 1, column: 1 }, hint: error.details.hint });
  }
}

/** A `--var` on the command line replaces only the shebang's variable of that name. */
function asDefaults(options: ShebangOptions): ShebangOptions {
  const { variables, ...others } = options.sections ?? {};
  return variables ? { ...options, sections: { ...others, shebangVariables: variables } } : options;
}

function ownOptions({ words }: Shebang): Options {
  return optionsOf(splitCommandLine(RUN, words, words[0] === 'run' ? 1 : 0).options);
}
