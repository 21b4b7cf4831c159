import { Place, runWith } from '../../model/plan.js';
import type { Debugger } from '../debugger.js';
import { HASH_COMMENTS, type Recipe } from '../recipe.js';
import { interpreterFlags, jobWithSource, runsInPlace } from '../source.js';

/** A shell has no debugger, but it can show each command. */
const trace: Debugger = async ({ launch, args }) => ({
  ...launch,
  words: [...launch.words.toSpliced(1, 0, '-x'), ...args],
});

function shell(name: string, aliases: string[], programs: string[]): Recipe {
  return {
    name,
    aliases,
    extensions: [`.${name}`],
    comments: HASH_COMMENTS,
    commands: [name],
    install: name,
    readShebang: ({ name: named, program, words }) =>
      // A lone dash only ends the options, and a `-c` may have to follow.
      programs.includes(named)
        ? { interpreter: { program, flags: words.filter((word) => !/^--?$/.test(word)) } }
        : undefined,
    tooling: async () => (await import('./tooling.js')).toolingFor(name),
    debugger: async () => trace,
    plan(parsed) {
      const program = parsed.settings.interpreter?.program ?? name;
      const source = parsed.savedAs ?? 'polyrun-main.sh';
      // Sourcing the saved copy leaves $0 the script's own path.
      const loader = runsInPlace(parsed) ? [] : ['-c', `. "$POLYRUN_BUILD_DIR"/'${source.replaceAll("'", `'\\''`)}'`];
      return {
        build: jobWithSource(source, parsed.code, loader.length > 0 ? {} : { outputs: [] }),
        run: runWith(program, [...interpreterFlags(parsed), ...loader, Place.invoked], name),
      };
    },
  };
}

export const sh: Recipe = shell('sh', ['shell'], ['sh', 'dash', 'ash']);
export const bash: Recipe = shell('bash', [], ['bash']);
