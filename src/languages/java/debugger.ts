// jdb, of the JDK that runs the script.
import path from 'node:path';
import { realNameOf } from '../../model/script.js';
import { realPathOf } from '../../util/files.js';
import { type Debugger, withWords } from '../debugger.js';
import { namedSources, requireNoShell } from './jbang.js';
import { INSTALL } from './jdk.js';
import { packageOf } from './workspace.js';

/** One word of an argument file. */
function quoted(word: string): string {
  const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r' };
  return `"${word.replace(/[\\"\n\r]/g, (each) => escapes[each] ?? `\\${each}`)}"`;
}

export const jdb: Debugger = async ({ loaded, launch, args, tools, save }) => {
  requireNoShell(loaded, 'debugged');
  const { script, base, code, manifest } = loaded;
  const beside = path.join(path.dirname(realPathOf(launch.program) ?? launch.program), 'jdb');
  const found = await tools.find({ commands: [[beside], ['jdb']], install: INSTALL });
  // jdb looks for a source in the folder of its package, wherever the file is.
  const folders = packageOf(code);
  const up = (folder: string): string => path.join(folder, ...folders.map(() => '..'));
  const name = manifest.source ? path.basename(manifest.source) : realNameOf(script);
  const copy = save(path.join(...folders, name), script.bytes);
  const others = [path.dirname(copy), base, ...namedSources(loaded).map((file) => path.resolve(base, file, '..'))];
  // jdb would split the command again at blanks and quotes.
  const command = save('command', Buffer.from([...launch.words.slice(1), ...args].map(quoted).join('\n')));
  return withWords(launch, [...found, '-sourcepath', [...others.map(up), ...others].join(':'), `@${command}`]);
};
