// How a finished debug build is given to a debugger.
import path from 'node:path';
import type { Launch } from '../model/launch.js';
import type { LoadedScript } from '../model/parsed-script.js';
import { realNameOf } from '../model/script.js';
import type { HelperTool, Toolbox } from './tooling.js';

export interface DebugSession {
  loaded: LoadedScript;
  /** The exec of a plain run, and the script's arguments. */
  launch: Launch;
  args: string[];
  tools: Toolbox;
  /** Puts a file into the cache, and returns its path. */
  save(name: string, bytes: Buffer): string;
}

/** Gives the exec of the debugger. The script's arguments are in it. */
export type Debugger = (session: DebugSession) => Promise<Launch>;

export const GDB_OR_LLDB: HelperTool = { commands: [['gdb'], ['lldb']], install: "gdb ('apt install gdb') or lldb" };

/** Another program, in the same environment. */
export function withWords(launch: Launch, words: string[]): Launch {
  return { ...launch, program: words[0] as string, words };
}

/** A compiler that was given a copy names that. Under the script's own name, the real file can stand in for it. */
function sourceMapping({ loaded: { script, plan, manifest }, launch }: DebugSession): string | undefined {
  const folders = [launch.env.POLYRUN_BUILD_DIR ?? '', path.dirname(script.path)];
  const isAlone = Object.keys(manifest.files).length === 0 && !script.section;
  if (!isAlone || plan.build.source !== realNameOf(script) || /[\n`]/.test(folders.join())) return undefined;
  return folders.map((folder) => `"${folder.replace(/["\\]/g, '\\$&')}"`).join(' ');
}

/** `debuggerWords` start gdb or lldb, or a script around one of them. */
export function nativeSession(session: DebugSession, debuggerWords: string[]): Launch {
  const { launch, args } = session;
  const mapping = sourceMapping(session);
  const options = debuggerWords[0]?.endsWith('lldb')
    ? [...(mapping ? ['-O', `settings append target.source-map ${mapping}`] : []), '--']
    : ['-q', ...(mapping ? ['-iex', `set substitute-path ${mapping}`] : []), '--args'];
  return withWords(launch, [...debuggerWords, ...options, launch.program, ...launch.words.slice(1), ...args]);
}

export const nativeDebugger: Debugger = async (session) =>
  nativeSession(session, await session.tools.find(GDB_OR_LLDB));
