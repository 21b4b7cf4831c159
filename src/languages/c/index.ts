// C and C++.

import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, Place, PROGRAM, runNative, type Step, type Tool } from '../../model/plan.js';
import { splitWords } from '../../model/words.js';
import { hasDependencies } from '../dependencies.js';
import { type Recipe, type RecipePlan, SLASH_COMMENTS } from '../recipe.js';
import { asArgument, jobWithSource, ownName } from '../source.js';
import { librariesStage, notePcFile, pkgConfig } from './libraries.js';

interface Dialect extends Pick<Recipe, 'name' | 'aliases' | 'extensions' | 'commands' | 'install'> {
  /** The language's name for `-x`. */
  kind: string;
  compilerVariable: string;
  flagsVariable: string;
}

const COMPILED_FILE = /^[^-].*\.(c|cc|cpp|cxx)$/;
const LINKED_FILE = /^[^-].*\.(o|a|so)$/;
/** Options of the linker alone, and those of them whose value is the next word. */
const LINKER_FLAG =
  /^-(l|L|Wl,|T|fuse-ld=|-ld-path=|static-|-?(rtlib|unwindlib)=|(s|rdynamic|shared|pie|no-pie|nostartfiles)$)/;
const LINKER_OPTION = /^-(l|L|T|u|z|e|Xlinker|framework|rpath)$/;

/** Under `-Werror`, Clang refuses an argument that a step has no use for. */
function withoutLinkerFlags(words: string[]): string[] {
  const kept: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    if (LINKER_OPTION.test(word)) index++;
    else if (!LINKER_FLAG.test(word) && !COMPILED_FILE.test(word) && !LINKED_FILE.test(word)) kept.push(word);
  }
  return kept;
}

/** The build runs in the cache, so a relative path in `flags` has to be pointed back at the script's folder. */
function flagsBesideScript({ manifest }: ParsedScript): { words: string[]; sources: string[]; files: string[] } {
  const sources: string[] = [];
  const files: string[] = [];
  const words = manifest.flags.flatMap((flag, index) => {
    const [, option, folder] = /^(-[IL])([^/].*)$/.exec(flag) ?? [];
    if (option) return [flag, `${option}${Place.base}/${folder}`];
    const previous = manifest.flags[index - 1] ?? '';
    if (/^-([IL]|isystem|iquote)$/.test(previous) && !path.isAbsolute(flag))
      return [flag, previous, `${Place.base}/${flag}`];
    if (!COMPILED_FILE.test(flag) && !LINKED_FILE.test(flag)) return [flag];
    const isOwn = Object.hasOwn(manifest.files, path.normalize(flag));
    const word = isOwn || path.isAbsolute(flag) ? flag : `${Place.base}/${flag}`;
    if (!isOwn) files.push(flag);
    if (COMPILED_FILE.test(flag)) sources.push(word);
    return [word];
  });
  return { words, sources, files };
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
  const usesFolder = flags.words.some((word) => word.includes(Place.base));
  const compiler = [Place.tool('compiler'), ...extraWords, ...(settings.debug ? ['-O0', '-g'] : ['-O2'])];
  const stages = hasDependencies(parsed) ? [librariesStage(parsed)] : [];
  const found = (kind: string): string[] => stages.map(() => `@${Place.stage('deps')}/${kind}`);
  const common = [...compiler, ...found('cflags'), '-iquote', Place.base];
  const ownFlags = [...variable('CPPFLAGS'), ...variable(dialect.flagsVariable)];
  const compile = [...common, ...ownFlags];
  const libraries = [...variable('LDFLAGS'), ...flags.words, ...found('libs'), ...variable('LDLIBS')];
  const link = [...libraries, '-lm', '-pthread', '-o', PROGRAM];
  const listing = ['-MMD', '-MF', '.deps', '-MT', PROGRAM];
  const depfile = '.deps';
  // `-x` also holds for every later file, and Clang warns about a `-x none` that no file follows.
  const script = ['-x', dialect.kind, asArgument(source)];
  const mayNameFiles = libraries.some((word) => !word.startsWith('-'));
  const hasExtension = dialect.extensions.includes(path.extname(source));

  const steps: Step[] = [];
  if (/ccache$/.test(chosen ?? '') || flags.sources.length > 0 || (mayNameFiles && !hasExtension)) {
    // A compiler cache only helps a step that does not link, and one depfile only describes one source.
    const compileOnly = [...common, ...withoutLinkerFlags([...ownFlags, ...flags.words])];
    steps.push(command([...compileOnly, ...listing, '-c', ...script, '-o', '.main.o'], { depfile }));
    for (const other of flags.sources) steps.push(command([...compileOnly, '-MM', '-MF', '.deps', other], { depfile }));
    steps.push(command([...compile, '.main.o', ...link]));
  } else {
    const input = mayNameFiles ? [asArgument(source)] : script;
    steps.push(command([...compile, '-pipe', ...listing, ...input, ...link], { depfile }));
  }
  const located = usesFolder || code.includes('__has_include');
  return {
    stages,
    build: jobWithSource(source, code, { tools, steps, inputs: flags.files, located, outputs: [] }),
    run: runNative(),
  };
}

function recipeFor(dialect: Dialect): Recipe {
  const searchPaths = ['CPATH', dialect.kind === 'c' ? 'C_INCLUDE_PATH' : 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'];
  return {
    ...dialect,
    comments: SLASH_COMMENTS,
    isCompiled: true,
    buildEnv: [dialect.compilerVariable, dialect.flagsVariable, 'CPPFLAGS', 'LDFLAGS', 'LDLIBS', ...searchPaths],
    takes: ['deps'],
    steps: { 'pc-file': async () => notePcFile },
    ecosystem: async () => pkgConfig,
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
