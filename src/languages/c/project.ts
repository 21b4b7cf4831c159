// A Makefile with the recipe's own command, which runs in the script's folder.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { splitWords } from '../../model/words.js';
import { readText } from '../../util/files.js';
import { quote, quoteAll } from '../../util/shell.js';
import { Layout } from '../layout.js';
import { cannotEject } from '../own-files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { librariesOf } from './libraries.js';
import { isShared, requireMovable, withOtherNames } from './shared-libraries.js';

interface Names {
  compilerVariable: string;
  flagsVariable: string;
  extensions: string[];
}

const MAKEFILES: string[] = ['Makefile', 'GNUmakefile'];
/** Make would otherwise write over a copied `x.c` with what it makes of an `x.y` beside it. */
const NO_BUILT_IN_RULES = '.SUFFIXES:';
const SEARCH_PATHS: string[] = ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'];
/** The loader's name for the program's folder. */
const ORIGIN = process.platform === 'darwin' ? '@loader_path' : '$ORIGIN';

export function cProject(parsed: ParsedScript, input: ProjectInput, names: Names): Project {
  const { compilerVariable: compiler, flagsVariable: flags } = names;
  const { env, manifest, settings } = parsed;
  const program = /^((gnu)?makefile|src)$/.test(input.name) ? `${input.name}-program` : input.name;
  const paths = input.read.flatMap(withOtherNames);
  const variable = (name: string): string[] => splitWords(env[name] ?? '', `the variable ${name}`);
  const answer = ownLibraryFlags(input);
  const given = [
    ...[flags, 'CPPFLAGS', 'LDFLAGS'].flatMap(variable),
    ...SEARCH_PATHS.flatMap((name) => env[name]?.split(':') ?? []),
    ...manifest.flags,
    ...(answer ?? []),
  ];
  const layout = new Layout(input, { paths, reserved: [...MAKEFILES, program], words: given });
  const { home } = layout;
  const shared = layout.originals.filter(isShared);
  requireMovable(shared, input.isOwn);
  const source = layout.mainFile(names.extensions[0] as string);

  const forMake = (words: string[]): string => inMakefile(relocated(words, layout));
  const asVariable = (text: string): string => text.replace(/(\\*)#/g, '$1$1\\#');
  const level = settings.debug ? ['-O0', '-g'] : ['-O2'];
  const head = [
    `${flags} ${env[flags] ? '=' : '?='} ${asVariable(forMake([...level, ...variable(flags)]))}`,
    ...[compiler, 'CPPFLAGS', 'LDFLAGS', 'LDLIBS']
      .filter((name) => env[name])
      .map((name) => `${name} = ${asVariable(forMake(variable(name)))}`),
    ...SEARCH_PATHS.filter((name) => env[name]).map((name) => {
      const folders = (env[name] as string).split(':').map((folder) => layout.relocate(folder, home));
      return `export ${name} = ${asVariable(folders.join(':').replaceAll('$', '$$$$'))}`;
    }),
  ];
  const searched = new Set(paths.filter(isShared).flatMap((file) => layout.reach(path.dirname(file)) ?? []));
  const words = [
    home === '.' ? '' : `cd ${inMakefile([home])} &&`,
    `$(${compiler}) -iquote . $(CPPFLAGS) $(${flags})`,
    inMakefile([path.basename(source)]),
    '$(LDFLAGS)',
    forMake(manifest.flags),
    answer ? forMake(answer) : `\`pkg-config --cflags --libs ${quoteAll(librariesOf(parsed))}\``,
    inMakefile([...searched].flatMap((folder) => ['-Xlinker', '-rpath', '-Xlinker', `${ORIGIN}/${folder}`])),
    `$(LDLIBS) -lm -pthread -o ${path.relative(`/${home}`, '/$@')}`,
  ];
  // Make has no way to spell every name.
  const needed = [source, ...layout.files.map((file) => file.path)].filter((file) => /^[\w./+-]+$/.test(file));
  const rule = `${program}: ${needed.join(' ')}\n\t${words.filter(Boolean).join(' ')}\n`;
  return {
    files: [
      { path: 'Makefile', text: `${head.join('\n')}\n\n${NO_BUILT_IN_RULES}\n\n${rule}` },
      { path: source, text: input.code },
      ...layout.files,
    ],
    places: { script: source, base: home },
    command: `make && ./${program}`,
  };
}

function inMakefile(words: string[]): string {
  const broken = words.find((word) => word.includes('\n'));
  if (broken) throw cannotEject(`a Makefile cannot hold the line break in ${JSON.stringify(broken)}`, 'take it out');
  // A program looks for a library that has no soname by the path that it was linked with.
  const spelt = (word: string): string => (/^[^-@/].*\.so$/.test(word) ? `"$PWD"/${quote(word)}` : quote(word));
  return words.map(spelt).join(' ').replaceAll('$', '$$$$');
}

/** The user's own `.pc` files name absolute paths, so the project gets their answer. Undefined if it can ask itself. */
function ownLibraryFlags({ deps, readByStages }: ProjectInput): string[] | undefined {
  if (deps === undefined) return [];
  if (readByStages.length === 0) return undefined;
  const answer = ['cflags', 'libs'].map((kind) => readText(path.join(deps, kind)) ?? '').join(' ');
  return splitWords(answer, "pkg-config's answer");
}

function relocated(words: string[], layout: Layout): string[] {
  let previous = '';
  const relocate = (word: string): string => {
    if (word === '-Xlinker' || word === '-Wl') return word;
    const [isRunPath, isMacro] = [/^(--?rpath|-R)$/.test(previous), previous === '-D'];
    previous = word;
    const option = isRunPath ? '' : /^--?rpath=/.exec(word)?.[0];
    if (option === undefined) return isMacro ? word : layout.relocate(word, layout.home);
    const folders = word.slice(option.length).split(':');
    const fromProgram = (folder: string): string => {
      const reached = path.isAbsolute(folder) ? layout.reach(folder) : undefined;
      return reached === undefined ? folder : `${ORIGIN}/${reached}`;
    };
    return option + folders.map(fromProgram).join(':');
  };
  return words.map((word) => (word.startsWith('-Wl,') ? word.split(',').map(relocate).join(',') : relocate(word)));
}
