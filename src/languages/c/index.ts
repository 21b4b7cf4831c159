// C and C++.

import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { languageStep, Place, PROGRAM, runNative, type Tool } from '../../model/plan.js';
import { splitWords } from '../../model/words.js';
import { hasDependencies } from '../dependencies.js';
import { type Recipe, type RecipePlan, SLASH_COMMENTS } from '../recipe.js';
import { asArgument, jobWithSource, ownName } from '../source.js';
import { FOLDER_OPTIONS, isSource, LINKED_FILE, withoutLinkerFlags } from './arguments.js';
import { type Compilation, type CompileStep, DEPFILE } from './compilation.js';
import { librariesStage, pkgConfig } from './libraries.js';

interface Dialect extends Pick<Recipe, 'name' | 'aliases' | 'extensions' | 'commands' | 'install'> {
  /** The language's name for `-x`. */
  kind: string;
  compilerVariable: string;
  flagsVariable: string;
}

/** Variables with which a compiler finds files. */
const SEARCH_VARIABLES: string[] = [
  ...['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'],
  ...['LD_RUN_PATH', 'COMPILER_PATH', 'GCC_EXEC_PREFIX'],
];
const SYSTEM_INCLUDE = /^[ \t]*#[ \t]*include[ \t]*<[\w+-]+(\/[\w+-]+)*(\.\w+)?>/gm;
/** What can name a file, and what can spell one of those words in pieces. */
const MAY_NAME_FILE = /include|import|embed|dependency|asm|##|%:|\?\?|\w\\\s*\n/;

/** The build runs in the cache, so a relative path in `flags` has to be pointed back at the script's folder. */
function flagsBesideScript({ manifest }: ParsedScript): { words: string[]; files: string[] } {
  const files: string[] = [];
  const isRelative = (file: string): boolean => file !== '' && !path.isAbsolute(file);
  const isOwn = (file: string): boolean => Object.hasOwn(manifest.files, path.normalize(file));
  const located = (file: string): string => (isRelative(file) && !isOwn(file) ? `${Place.base}/${file}` : file);
  const words = manifest.flags.flatMap((flag, index) => {
    const previous = manifest.flags[index - 1] ?? '';
    if (FOLDER_OPTIONS.includes(previous)) return isRelative(flag) ? [flag, previous, `${Place.base}/${flag}`] : [flag];
    const option = FOLDER_OPTIONS.find((each) => flag.startsWith(each));
    const folder = flag.slice(option?.length);
    if (option) return isRelative(folder) ? [flag, `${option}${Place.base}/${folder}`] : [flag];
    // After an option, `@` is the start of a value such as macOS's `@loader_path`.
    if (flag.startsWith('@') && !/^-(Xlinker|rpath|install_name)$/.test(previous))
      return [`@${located(flag.slice(1))}`];
    const isCompiled = isSource(flag, index, manifest.flags);
    if (!isCompiled && !LINKED_FILE.test(flag)) return [flag];
    if (!isOwn(flag)) files.push(flag);
    return [located(flag)];
  });
  return { words, files };
}

function plan(dialect: Dialect, parsed: ParsedScript): RecipePlan {
  const { env, settings, code } = parsed;
  const variable = (name: string): string[] => splitWords(env[name] ?? '', `the variable ${name}`);
  const [chosen, ...extraWords] = variable(dialect.compilerVariable);
  const tools: Tool[] = [
    { name: 'compiler', commands: chosen ? [chosen] : dialect.commands, install: dialect.install },
    // In `ccache cc` the compiler is a later word.
    ...extraWords.filter((word) => !word.startsWith('-')).map((word) => ({ name: word, commands: [word] })),
  ];
  const source = ownName(parsed, dialect.extensions[0] as string);
  const flags = flagsBesideScript(parsed);
  const compiler = [Place.tool('compiler'), ...extraWords, ...(settings.debug ? ['-O0', '-g'] : ['-O2'])];
  const stages = hasDependencies(parsed) ? [librariesStage(parsed)] : [];
  const found = (kind: string): string[] => stages.map(() => `@${Place.stage('deps')}/${kind}`);
  const common = [...compiler, ...found('cflags'), '-iquote', Place.base];
  const ownFlags = [...variable('CPPFLAGS'), ...variable(dialect.flagsVariable)];
  const compile = [...common, ...ownFlags];
  const libraries = [...variable('LDFLAGS'), ...flags.words, ...found('libs'), ...variable('LDLIBS')];
  const link = [...libraries, '-lm', '-pthread', '-o', PROGRAM];
  const listing = ['-MD', '-MF', DEPFILE, '-MT', PROGRAM];
  // `-x` also holds for every later file, and Clang warns about a `-x none` that no file follows.
  const script = ['-x', dialect.kind, asArgument(source)];
  const mayNameFiles = libraries.some((word) => !word.startsWith('-'));
  const hasExtension = dialect.extensions.includes(path.extname(source));

  const commands: string[][] = [];
  if (/ccache$/.test(chosen ?? '') || (mayNameFiles && !hasExtension)) {
    // A compiler cache only helps a step that does not link.
    const compileOnly = [...common, ...withoutLinkerFlags([...ownFlags, ...flags.words])];
    commands.push([...compileOnly, ...listing, '-c', ...script, '-o', '.main.o'], [...compile, '.main.o', ...link]);
  } else {
    const input = mayNameFiles ? [asArgument(source)] : script;
    commands.push([...compile, '-pipe', ...listing, ...input, ...link]);
  }
  const options = [...found('cflags'), '-iquote', Place.base, ...ownFlags, ...libraries];
  const given = [...extraWords, ...found('cflags'), ...ownFlags, ...libraries];
  const searched = SEARCH_VARIABLES.flatMap((name) => env[name]?.split(':') ?? []);
  const compilation: Compilation = {
    compiler,
    script,
    options: [...options, '-lm', '-pthread'],
    isPlain: given.length + searched.length === 0 && !MAY_NAME_FILE.test(code.replace(SYSTEM_INCLUDE, '')),
    fixedWords: [...given.filter((word) => !word.includes(Place.base) || word.startsWith('@')), ...searched],
  };
  const steps = commands.map((words, index) => {
    const step: CompileStep = { words, whole: index === commands.length - 1 ? compilation : undefined };
    return languageStep('cc', step, words);
  });
  return {
    stages,
    build: jobWithSource(source, code, { tools, steps, inputs: flags.files, outputs: [] }),
    run: runNative(),
  };
}

function recipeFor(dialect: Dialect): Recipe {
  return {
    ...dialect,
    comments: SLASH_COMMENTS,
    isCompiled: true,
    buildEnv: [dialect.compilerVariable, dialect.flagsVariable, 'CPPFLAGS', 'LDFLAGS', 'LDLIBS', ...SEARCH_VARIABLES],
    takes: ['deps'],
    spelling: async () => (await import('./spelling.js')).libraryNames,
    steps: {
      cc: async () => (await import('./compile.js')).compile,
      'pc-files': async () => (await import('./pc-files.js')).notePcFiles,
    },
    ecosystem: async () => pkgConfig,
    tooling: async () => (await import('./tooling.js')).toolingFor(dialect),
    project: async (parsed, input) => (await import('./project.js')).cProject(parsed, input, dialect),
    plan: (parsed) => plan(dialect, parsed),
  };
}

export const c: Recipe = recipeFor({
  name: 'c',
  aliases: [],
  extensions: ['.c'],
  commands: ['cc', 'gcc', 'clang'],
  install: "a C compiler: 'apt install gcc', or Xcode's command line tools",
  kind: 'c',
  compilerVariable: 'CC',
  flagsVariable: 'CFLAGS',
});

export const cpp: Recipe = recipeFor({
  name: 'cpp',
  aliases: ['c++', 'cxx'],
  extensions: ['.cpp', '.cc', '.cxx', '.c++', '.C'],
  commands: ['c++', 'g++', 'clang++'],
  install: "a C++ compiler: 'apt install g++', or Xcode's command line tools",
  kind: 'c++',
  compilerVariable: 'CXX',
  flagsVariable: 'CXXFLAGS',
});
