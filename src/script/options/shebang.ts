// The options in a script's own shebang count however the script is reached, so that `polyrun build x` warms `./x`.
import { PolyrunError } from '../../model/errors.js';
import type { Script } from '../../model/script.js';
import type { Options } from '../../model/settings.js';
import { shebangCommand } from '../../model/shebang.js';

/** `given` wins. */
export async function withShebangOptions(script: Script, given: Options): Promise<Options> {
  const [program, ...all] = shebangCommand(script.text);
  const words = all[0] === 'run' ? all.slice(1) : all;
  const isOwn = program === 'polyrun' && !script.section && script.snippet === undefined && !given.runner;
  // Only env can say what a variable in a shebang stands for.
  if (!isOwn || !words[0]?.startsWith('-') || words.some((word) => word.includes('${'))) return given;
  try {
    const own = (await import('../../cli/program.js')).readRunOptions(words);
    const sections = Object.entries(given.sections ?? {}).filter(([, value]) => value);
    return {
      ...given,
      lang: given.lang ?? own.lang,
      toolchain: given.toolchain ?? own.toolchain,
      debug: given.debug || own.debug,
      offline: given.offline || own.offline,
      deps: [...new Set([...(own.deps ?? []), ...(given.deps ?? [])])],
      features: [...new Set([...(own.features ?? []), ...(given.features ?? [])])],
      sections: { ...own.sections, ...Object.fromEntries(sections) },
    };
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    throw new PolyrunError(error.message, { position: { line: 1, column: 1 }, hint: error.details.hint });
  }
}
