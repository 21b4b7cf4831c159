// The `.pc` files behind pkg-config's answer, and the paths at which they were sought first.
import type { JobContext } from '../../build/step-api.js';
import { noteInput, runProcess } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { beside, namesIn, readText } from '../../util/files.js';
import { noteSearch } from './search.js';

const ANSWER = 'answer';

async function linesFrom(words: string[], context: JobContext): Promise<string[]> {
  const stdout = beside(context.work, ANSWER);
  await runProcess(context, [context.places[Place.tool('pkg-config')] as string, ...words], { stdout });
  return (readText(stdout) ?? '').split('\n').filter(Boolean);
}

export async function notePcFiles(libraries: string[], context: JobContext): Promise<void> {
  const { env, work, reported } = context;
  const defaults = env.PKG_CONFIG_LIBDIR ?? (await linesFrom(['--variable=pc_path', 'pkg-config'], context)).join(':');
  const named = `${env.PKG_CONFIG_PATH ?? ''}:${defaults}`.split(':').filter(Boolean);
  const folders = named.map((folder) => beside(work, folder));

  // A set also visits what is added on the way.
  const names = new Set(libraries);
  for (const name of names) {
    const candidates = folders.flatMap((folder) => [`${folder}/${name}-uninstalled.pc`, `${folder}/${name}.pc`]);
    const file = noteSearch(candidates, context);
    if (file === undefined) {
      // pkgconf then reads every file, for one that says that it provides the name.
      for (const folder of folders) {
        reported.listings.add(folder);
        for (const each of namesIn(folder)) if (each.endsWith('.pc')) noteInput(beside(folder, each), context);
      }
      continue;
    }
    // The system's own count too, since an upgrade may move the library's headers.
    noteInput(file, context);
    if (!/Requires/i.test(readText(file) ?? '')) continue;
    for (const line of await linesFrom(['--print-requires', '--print-requires-private', name], context))
      names.add(line.split(' ')[0] as string);
  }
}
