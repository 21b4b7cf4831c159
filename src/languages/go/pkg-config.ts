// The flags that `#cgo pkg-config:` stands for, and the files that they come from.
import type { JobContext } from '../../build/step-api.js';
import { splitWords } from '../../model/words.js';
import { beside } from '../../util/files.js';
import { ask, askObserved } from './ask.js';
import { noteVariables } from './environment.js';
import { notePath } from './report.js';
import type { Site } from './sites.js';

const FOLDER_VARIABLES: string[] = ['PKG_CONFIG_PATH', 'PKG_CONFIG_LIBDIR'];
const OTHER_VARIABLES: string[] = ['PKG_CONFIG', 'PKG_CONFIG_SYSROOT_DIR', 'PKG_CONFIG_DISABLE_UNINSTALLED'];

export interface PackageFlags {
  compile: string[];
  link: string[];
}

export async function askPkgConfig(
  program: string[],
  words: string[],
  site: Site,
  context: JobContext,
): Promise<PackageFlags> {
  noteVariables([...FOLDER_VARIABLES, ...OTHER_VARIABLES], context);
  const compile = await askObserved([...program, '--cflags', ...words], site, context);
  const link = await askObserved([...program, '--libs', ...words], site, context);
  if (!link.isObserved) await noteDescriptions(program, words, site, context);
  const split = (answer: string): string[] => splitWords(answer, 'the output of pkg-config');
  return { compile: split(compile.answer), link: split(link.answer) };
}

async function noteDescriptions(program: string[], words: string[], site: Site, context: JobContext): Promise<void> {
  const folders = FOLDER_VARIABLES.flatMap((name) => context.env[name]?.split(':') ?? []).filter(Boolean);
  const names = new Set(words.filter((word) => !word.startsWith('-')));
  for (const name of names) {
    const inFolders = folders.flatMap((folder) => [`${folder}/${name}-uninstalled.pc`, `${folder}/${name}.pc`]);
    for (const file of name.endsWith('.pc') ? [name] : inFolders) notePath(beside(site.folder, file), context);
    const required = await ask([...program, '--print-requires', '--print-requires-private', '--', name], site, context);
    for (const [first] of required.matchAll(/^\S+/gm)) names.add(first);
  }
}
