// V8's compiled form of polyrun's own chunks of code, which spares each build their parsing.
// The file is a row of parts, each a length, a CRC-32 and its bytes. The first is the index, in JSON.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { BUILD_ID } from '../model/package.js';
import { attempt, statOf, writeAtomically } from '../util/files.js';
import { isPrivate, makeFolder, storePath } from './store.js';

interface Index {
  /** The kinds of build whose code it holds. */
  kinds: string[];
  /** Where each chunk's part starts, counted from the end of the index. */
  offsets: Record<string, number>;
}

export interface CodeCache {
  kinds: string[];
  chunks: string[];
  codeOf(chunk: string): Buffer | undefined;
}

/** V8 runs what it is given unchecked, so a Node that has no checksum to offer (before 20.15) goes without. */
const CAN_CHECK: boolean = 'crc32' in zlib;
const NAME = `${BUILD_ID}.${process.version}.code`;
const HEADER_BYTES = 8;
const LARGEST_PART = 1 << 24;

function readPart(fd: number, at: number): Buffer | undefined {
  const header = Buffer.alloc(HEADER_BYTES);
  fs.readSync(fd, header, 0, HEADER_BYTES, at);
  const size = header.readUInt32LE();
  if (size === 0 || size > LARGEST_PART) return undefined;
  const bytes = Buffer.allocUnsafeSlow(size);
  const isWhole = fs.readSync(fd, bytes, 0, size, at + HEADER_BYTES) === size;
  return isWhole && zlib.crc32(bytes) === header.readUInt32LE(4) ? bytes : undefined;
}

function asPart(bytes: Buffer): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(bytes.length);
  header.writeUInt32LE(zlib.crc32(bytes), 4);
  return Buffer.concat([header, bytes]);
}

export function openCodeCache(): CodeCache | undefined {
  const store = storePath();
  const file = path.join(store, 'launchers', NAME);
  const infos = [file, store, path.dirname(store)].map(statOf);
  if (!CAN_CHECK || !infos[0]?.isFile() || !infos.every((info) => info && isPrivate(info))) return undefined;
  const fd = fs.openSync(file, 'r');
  const index = readPart(fd, 0);
  if (!index) return undefined;
  const { kinds, offsets }: Index = JSON.parse(index.toString());
  const codeOf = (chunk: string): Buffer | undefined =>
    offsets[chunk] === undefined
      ? undefined
      : attempt(() => readPart(fd, HEADER_BYTES + index.length + (offsets[chunk] as number)));
  return { kinds, chunks: Object.keys(offsets), codeOf };
}

/** Best effort. */
export function writeCodeCache({ kinds, chunks, codeOf }: CodeCache): void {
  if (!CAN_CHECK) return;
  const index: Index = { kinds, offsets: {} };
  const parts: Buffer[] = [];
  let size = 0;
  for (const chunk of chunks) {
    const code = codeOf(chunk);
    if (!code) continue;
    index.offsets[chunk] = size;
    parts.push(asPart(code));
    size += HEADER_BYTES + code.length;
  }
  const bytes = Buffer.concat([asPart(Buffer.from(JSON.stringify(index))), ...parts]);
  attempt(() => writeAtomically(path.join(makeFolder(storePath(), 'launchers'), NAME), bytes));
}
