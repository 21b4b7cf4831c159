import { Place, runWith } from '../../model/plan.js';
import { HASH_COMMENTS, type Recipe } from '../recipe.js';
import { jobWithSource, runsInPlace } from '../source.js';

function shell(name: string, aliases: string[]): Recipe {
  return {
    name,
    aliases,
    extensions: [`.${name}`],
    comments: HASH_COMMENTS,
    commands: [name],
    install: name,
    plan(parsed) {
      const source = parsed.savedAs ?? 'polyrun-main.sh';
      // Sourcing the saved copy leaves $0 the script's own path.
      const loader = runsInPlace(parsed) ? [] : ['-c', `. "$POLYRUN_BUILD_DIR"/'${source.replaceAll("'", `'\\''`)}'`];
      return {
        build: jobWithSource(source, parsed.code, loader.length > 0 ? {} : { outputs: [] }),
        run: runWith(name, [...parsed.manifest.flags, ...loader, Place.invoked], name),
      };
    },
  };
}

export const sh: Recipe = shell('sh', ['shell']);
export const bash: Recipe = shell('bash', []);
