// Runs the child processes of a build.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { FULL_DISK_HINT } from '../cache/store.js';
import { Exit, PolyrunError } from '../model/errors.js';
import { systemReason } from '../util/errno.js';
import { attempt } from '../util/files.js';
import { quoteAll } from '../util/shell.js';
import { decode } from '../util/text.js';
import { runChild } from './child.js';
import type { JobContext } from './context.js';
import { rewriteDiagnostics } from './diagnostics.js';
import { noteWarnings } from './warnings.js';

const FOLLOW_MS = 100;
const SHOWN_BYTES = 4 * 1024 * 1024;
const FULL_DISK_BYTES = 256 * 1024;
/** What `sh` exits with when it finds no such command. */
const COMMAND_NOT_FOUND = 127;

export interface ProcessOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** A file that takes standard output. */
  stdout?: string;
  /** The shell command that `words` run, if they do. */
  shell?: string;
  /** A program, with its first arguments, that starts `words` and is not shown. */
  through?: string[];
  /** What to leave out of its errors and warnings. */
  chatter?: RegExp;
  /** A warning that the tool does not call one. */
  warning?: RegExp;
}

/** Output goes to a file and not a pipe, so a daemon that the step leaves behind cannot hold the build up. */
export async function runProcess(context: JobContext, words: string[], options: ProcessOptions = {}): Promise<void> {
  const { progress, entry, work } = context;
  const [program = ''] = words;
  const [started = '', ...args] = [...(options.through ?? []), ...words];
  // Tidy, since tools take PWD at its word.
  const cwd = path.resolve(options.cwd ?? work);
  progress.note(`$ ${options.shell ?? quoteAll(words)}`);
  const log = fs.openSync(entryFile.log(entry), 'w+');
  const stdout = options.stdout === undefined ? log : fs.openSync(options.stdout, 'w');
  const follow = follower(log, context);
  const timer = progress.isWatched ? setInterval(follow, FOLLOW_MS) : undefined;
  try {
    const env = { ...context.env, ...options.env, PWD: cwd };
    const result = await runChild(started, args, { cwd, env, stdio: ['ignore', stdout, log] });
    if (progress.showsOutput) follow(true);
    const { text } = readLog(log, 0);
    const said = options.chatter ? text.replace(options.chatter, '') : text;
    if (result.status === 0) return noteWarnings(said, context, options.warning);
    if (result.error) {
      throw new PolyrunError(`cannot execute ${program}: ${systemReason(result.error)}`, {
        exit: Exit.cannotExecute,
      });
    }
    const output = progress.showsOutput ? undefined : rewriteDiagnostics(said, context);
    const ending = result.signal ? `was killed by ${result.signal}` : `exited with status ${result.status}`;
    const message = `${context.label} failed: ${options.shell === undefined ? path.basename(program) : 'the command'} ${ending}`;
    if (result.status === COMMAND_NOT_FOUND && /not found|No such file/.test(said)) {
      throw new PolyrunError(message, {
        output,
        exit: Exit.notFound,
        hint: 'install the missing program, or put it on PATH',
      });
    }
    const isFull = isDiskFull(work) || output?.includes('No space left on device');
    const hint = isFull ? `the disk is full: ${FULL_DISK_HINT}` : undefined;
    throw new PolyrunError(message, { output, hint, status: result.status });
  } finally {
    clearInterval(timer);
    for (const fd of new Set([log, stdout])) fs.closeSync(fd);
  }
}

function readLog(log: number, from: number, wholeLinesOnly = false): { text: string; end: number } {
  const { size } = fs.fstatSync(log);
  const start = Math.max(from, size - SHOWN_BYTES);
  const buffer = Buffer.alloc(Math.max(0, size - start));
  const read = buffer.subarray(0, fs.readSync(log, buffer, 0, buffer.length, start));
  const taken = wholeLinesOnly ? read.subarray(0, read.lastIndexOf('\n') + 1) : read;
  return { text: decode(taken).text, end: start + taken.length };
}

/** Returns a function that passes on what the log has gained. */
function follower(log: number, context: JobContext): (isLast?: boolean) => void {
  let offset = 0;
  return (isLast) => {
    const { text, end } = readLog(log, offset, !isLast);
    offset = end;
    if (text) context.progress.output(rewriteDiagnostics(text.endsWith('\n') ? text : `${text}\n`, context));
  };
}

function isDiskFull(folder: string): boolean {
  const disk = attempt(() => fs.statfsSync(folder));
  return disk !== undefined && disk.blocks > 0 && disk.bavail * disk.bsize < FULL_DISK_BYTES;
}
