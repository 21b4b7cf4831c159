// Makes a recipe from a row of data, for languages that need no more than their commands.

import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, PROGRAM, runNative, runWith, type Tool } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import type { ShebangOptions } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';
import { findOnPath } from '../../util/files.js';
import type { Recipe, RecipePlan } from '../recipe.js';
import { asArgument, extensionOf, jobWithSource, runsInPlace } from '../source.js';
import type { CompileCopies, Habits } from './habits.js';

type Common = Pick<Recipe, 'name' | 'extensions' | 'comments' | 'commands' | 'alsoNeeds' | 'install' | 'buildEnv'> & {
  aliases?: string[];
};

/** In `compile` and `run`, SOURCE and OUTPUT stand for those files, and the word FLAGS for the flags. */
export interface CompiledRow extends Common {
  /** The words after the compiler's name. */
  compile: string;
  optimised?: string;
  debug?: string;
  /** Flags that depend on the script. */
  flagsFor?(parsed: ParsedScript): string[];
  /** Matches each statement that may name a neighbour, in any case. */
  imports: RegExp;
  /** The extensions that an import may leave off, beside the language's own. */
  imported?: string[];
  habits?: Habits;
  /** The file's name means nothing to the compiler, so run-time messages can carry the script's. */
  keepsName?: boolean;
  /** For a result that is no native program: its runtime and that one's words. */
  run?: string;
  /** What the runtime needs, where it is not just OUTPUT. */
  outputs?: string[];
  env?: Record<string, string>;
}

export interface InterpretedRow extends Common {
  /** The words before the script's file. */
  words(parsed: ParsedScript): string[];
  /** For an interpreter that refuses polyrun's shebang: a program that is given the copy, and then the script's path. */
  loader?(parsed: ParsedScript): string[];
  /** Text before the copy, for the same purpose. */
  header?(parsed: ParsedScript): string;
}

/** Room above the source for what it imports from `../`, in an ejected project and where the run needs the source. */
const NESTED = 'up/up/up/up';
const IN_FOLDER: string[] = ['sh', '-c', 'cd "$0" && exec "$@"'];

function compile(row: CompiledRow, recipe: Recipe, parsed: ParsedScript): RecipePlan {
  const { manifest, settings, code, script } = parsed;
  const extension = extensionOf(script, recipe);
  const stem = path.parse(realNameOf(script)).name;
  const own = row.keepsName && /^\w[\w-]*$/.test(stem) && !(stem + extension in manifest.files) ? stem : 'main';
  const runsSource = Boolean(row.run?.includes('SOURCE'));
  const needsRoom = code.includes('../') || (runsSource && row.imports.test(code));
  const source = parsed.savedAs ?? path.join(needsRoom ? NESTED : '', own + extension);
  const name = path.basename(source);
  const level = (settings.debug ? row.debug : row.optimised)?.split(' ') ?? [];
  const flags = [...level, ...(row.flagsFor?.(parsed) ?? []), ...manifest.flags];
  const filled = (line: string, file: string): string[] =>
    line
      .split(' ')
      .flatMap((word) =>
        word === 'FLAGS'
          ? flags
          : word.replace(/SOURCE|OUTPUT/, (which) => (which === 'SOURCE' ? file : inBuild(PROGRAM))),
      );
  const [runtime, ...runWords] = row.run ? filled(row.run, inBuild(source)) : [];
  const tools: Tool[] = [{ name: 'compiler', commands: row.commands, install: row.install }];
  if (row.alsoNeeds) tools.push({ name: row.alsoNeeds, commands: [row.alsoNeeds], install: row.install });
  if (runtime)
    tools.push({
      name: 'runtime',
      commands: [runtime],
      install: row.install,
      role: 'needed-to-run',
      besideTool: 'compiler',
    });
  const words = [Place.tool('compiler'), ...filled(row.compile, asArgument(name))];
  const data: CompileCopies = {
    words,
    guess: {
      imports: row.imports.source,
      extensions: [...row.extensions, ...(row.imported ?? [])],
      names: manifest.flags.filter((flag) => !flag.startsWith('-')),
    },
    habits: row.habits ?? {},
    staysInPlace: runsSource || parsed.savedAs !== undefined,
  };
  const ejected = source === name ? words : [...IN_FOLDER, inBuild(path.dirname(source)), ...words];
  const build = jobWithSource(source, code, {
    alsoCalled: name,
    tools,
    steps: [{ ...languageStep('compile-copies', data, words), ejected }],
    env: row.env ?? {},
    outputs: row.outputs ?? [],
  });
  return { build, run: runtime ? runWith(Place.tool('runtime'), runWords) : runNative() };
}

function interpret(row: InterpretedRow, recipe: Recipe, parsed: ParsedScript): RecipePlan {
  const source = parsed.savedAs ?? `polyrun-main${extensionOf(parsed.script, recipe)}`;
  const program =
    parsed.settings.interpreter?.program ??
    row.commands.find((each) => findOnPath(each)) ??
    (row.commands[0] as string);
  const isLoaded = Boolean(row.loader ?? row.header);
  // What the script imports from `files` has to be beside it.
  const isDirect = !isLoaded && runsInPlace(parsed) && Object.keys(parsed.manifest.files).length === 0;
  const file = isDirect
    ? [Place.invoked]
    : [...(row.loader?.(parsed) ?? []), inBuild(source), ...(isLoaded ? [Place.invoked] : [])];
  const build = jobWithSource(source, (row.header?.(parsed) ?? '') + parsed.code, isDirect ? { outputs: [] } : {});
  return { build, run: runWith(program, [...row.words(parsed), ...file], row.install) };
}

/** The program's name may end in a version, as `lua5.3` and `ruby3.1` do. */
function readShebang({ commands }: InterpretedRow, { name, program, words }: Shebang): ShebangOptions | undefined {
  const isOwn = commands.includes(name.replace(/-?[\d.]+$/, ''));
  return isOwn ? { interpreter: { program, flags: words } } : undefined;
}

export function recipeFrom(row: CompiledRow | InterpretedRow): Recipe {
  const { name, aliases = [], extensions, comments, commands, alsoNeeds, install, buildEnv } = row;
  const recipe: Recipe = {
    ...{ name, aliases, extensions, comments, commands, alsoNeeds, install, buildEnv },
    isCompiled: 'compile' in row,
    steps: { 'compile-copies': async () => (await import('./compile-copies.js')).compileCopies },
    readShebang: (shebang) => ('compile' in row ? undefined : readShebang(row, shebang)),
    plan: (parsed) => ('compile' in row ? compile(row, recipe, parsed) : interpret(row, recipe, parsed)),
  };
  return recipe;
}
