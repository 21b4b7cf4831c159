// Finds the file that a word names and reads it, once.
import fs from 'node:fs';
import path from 'node:path';
import { scriptNamedIn } from '../formats/installed-command.js';
import { EXTENSIONS } from '../languages/registry.js';
import { type Condition, workingFolderAsNow } from '../model/conditions.js';
import { Exit, MissingScript, PolyrunError, usageError } from '../model/errors.js';
import { enforceLimit, LIMITS } from '../model/limits.js';
import type { Script } from '../model/script.js';
import { errorCode, systemReason } from '../util/errno.js';
import { isMissing, statOf } from '../util/files.js';
import { quote } from '../util/shell.js';
import { stampOf } from '../util/stamp.js';
import { decode, withUnixLineEnds } from '../util/text.js';

const CHUNK_BYTES = 1 << 16;
const RETRY_MS = 5;

export interface FoundScript {
  script: Script;
  /** While these hold, the word leads to this script with these bytes. */
  conditions: Condition[];
  /** The real path of the file that the word itself names. */
  file?: string;
  /** That file is an installed command, which stands for the script. */
  isCommand?: boolean;
}

export function scriptFrom(bytes: Buffer, realPath: string, invoked: string, stamp?: string): Script {
  const { text, encoding } = decode(bytes);
  // It would be one long shebang or comment, and so a program that does nothing.
  if (!text.includes('\n') && /\r./s.test(text))
    throw new PolyrunError('its lines end in CR alone', { file: invoked, hint: 'save it with LF or CRLF line ends' });
  return { path: realPath, invoked, bytes, text: withUnixLineEnds(text), encoding, stamp };
}

/** /dev/stdin and /dev/fd/N count, since they may lead to a file that is deleted or is no script of its own. */
export function isStream(word: string): boolean {
  return word === '-' || /^\/(dev\/(stdin$|fd\/)|proc\/self\/fd\/)/.test(word) || Boolean(statOf(word)?.isFIFO());
}

/** For a script whose path is not a word of the command line, so that its record has to name it. */
export function conditionsOfUnnamed({ invoked, stamp, bytes }: Script): Condition[] {
  return [
    { kind: 'stamp', path: invoked, stamp: stamp as string },
    { kind: 'bytes', path: invoked, bytes },
    ...(path.isAbsolute(invoked) ? [] : [workingFolderAsNow()]),
  ];
}

/** With `ranked` the first extension that fits is taken; otherwise only one may. */
export function findFile(word: string, ranked?: string[]): FoundScript {
  const info = statOf(word);
  if (info?.isFile()) {
    const script = readScript(word);
    const found: FoundScript = {
      script,
      file: script.path,
      conditions: [{ kind: 'bytes', path: '', bytes: script.bytes }],
    };
    const named = scriptNamedIn(script.text, word);
    return named === undefined ? found : behindCommand(found, named);
  }
  const extensions = path.extname(word) && ranked ? [] : (ranked ?? EXTENSIONS);
  const candidates = word === '' || word.endsWith('/') ? [] : extensions.map((extension) => word + extension);
  const matches = candidates.filter((candidate) => statOf(candidate)?.isFile());
  const [match] = matches;
  if (match === undefined) return { script: readScript(word), conditions: [{ kind: 'unsettled' }] };
  if (matches.length > 1 && !ranked)
    throw usageError(`'${word}' could be ${matches.join(' or ')}`, 'add the extension');
  const script = readScript(match);
  const rivals = candidates.slice(0, ranked ? candidates.indexOf(match) : undefined).filter((other) => other !== match);
  const conditions: Condition[] = [
    ...conditionsOfUnnamed(script),
    ...rivals.map((other) => ({ kind: 'absent', path: other }) as const),
  ];
  return { script, conditions };
}

function behindCommand({ script: command, file, conditions }: FoundScript, named: string): FoundScript {
  if (!statOf(named))
    throw new PolyrunError(`${command.invoked} runs ${named}, which is not there`, {
      exit: Exit.notFound,
      hint: `install the script from its new place, or run: polyrun uninstall ${quote(path.basename(command.path))}`,
    });
  const script = readScript(named);
  // A link may come to lead to the same file in another place.
  const real = script.path === named ? [] : conditionsOfUnnamed({ ...script, invoked: script.path });
  return { script, file, isCommand: true, conditions: [...conditions, ...conditionsOfUnnamed(script), ...real] };
}

export function readScript(word: string): Script {
  try {
    const realPath = fs.realpathSync.native(word);
    if (!fs.statSync(realPath).isFile()) {
      const kind = fs.statSync(realPath).isDirectory() ? 'a folder' : 'not a regular file';
      throw new PolyrunError(`cannot run ${word}: it is ${kind}`, { exit: Exit.cannotExecute });
    }
    const fd = fs.openSync(realPath, 'r');
    try {
      const info = fs.fstatSync(fd, { bigint: true });
      enforceLimit('scriptBytes', Number(info.size), { file: word });
      // No interpreter may take the script's name for an option.
      return scriptFrom(fs.readFileSync(fd), realPath, /^[-+]/.test(word) ? `./${word}` : word, stampOf(info));
    } finally {
      fs.closeSync(fd);
    }
  } catch (error) {
    throw errorCode(error) ? unreadable(word, error) : error;
  }
}

function unreadable(word: string, error: unknown): PolyrunError {
  if (!isMissing(error))
    return new PolyrunError(`cannot read ${word}: ${systemReason(error)}`, { exit: Exit.cannotExecute });
  if (word.includes('\ufffd'))
    return new PolyrunError(`cannot open ${word}: its path is not UTF-8`, { exit: Exit.notFound, hint: 'rename it' });
  return new MissingScript(word);
}

export function readStream(fd: number, name: string): Buffer {
  const chunks: Buffer[] = [];
  for (let size = 0; size <= LIMITS.scriptBytes.most; ) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    try {
      const got = fs.readSync(fd, chunk);
      if (got === 0) break;
      chunks.push(Buffer.from(chunk.subarray(0, got)));
      size += got;
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
  const bytes = Buffer.concat(chunks);
  enforceLimit('scriptBytes', bytes.length, { file: name });
  return bytes;
}

/** The bytes of a script that `isStream`. */
export function readPiped(word: string): Buffer {
  try {
    return readStream(word === '-' || word === '/dev/stdin' ? 0 : fs.openSync(word, 'r'), word);
  } catch (error) {
    throw errorCode(error) ? unreadable(word, error) : error;
  }
}
