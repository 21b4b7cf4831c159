// The options in a script's own shebang count however the script is reached, so that `polyrun build x` warms `./x`.
import type { CommandSyntax } from '../../model/command-line.js';
import { splitCommandLine } from '../../model/command-line.js';
import { PolyrunError } from '../../model/errors.js';
import { optionsOf, RUN_OPTIONS } from '../../model/run-options.js';
import type { Runner } from '../../model/runner.js';
import type { Script } from '../../model/script.js';
import type { Options } from '../../model/settings.js';
import { shebangCommand } from '../../model/shebang.js';

const RUN: CommandSyntax = { path: ['run'], options: Object.values(RUN_OPTIONS), passesArguments: true };

/** `calledAs` is the replaced tool whose name polyrun was called by. */
export function shebangOptions(script: Script, calledAs: Runner | undefined): Options {
  const [program, ...all] = shebangCommand(script.text);
  const words = all[0] === 'run' ? all.slice(1) : all;
  const isOwn = program === 'polyrun' && !script.section && script.snippet === undefined && !calledAs;
  // Only env can say what a variable in a shebang stands for.
  if (!isOwn || words.some((word) => word.includes('${'))) return {};
  try {
    return optionsOf(splitCommandLine(RUN, words, 0).options);
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    throw new PolyrunError(error.message, { position: { line: 1, column: 1 }, hint: error.details.hint });
  }
}
