// Launch records: what the launcher tests and execs. src/launcher/record.h reads them.
import fs from 'node:fs';
import path from 'node:path';
import type { Condition } from '../model/conditions.js';
import type { Launch } from '../model/launch.js';
import { BUILD_ID } from '../model/package.js';
import { Place } from '../model/plan.js';
import { attempt, statOf, writeAtomically } from '../util/files.js';
import { isPrivate, makeFolder, type Store } from './store.js';

const MAGIC = 'PLR1';
const HEADER_BYTES = 12;
const FIELD_OVERHEAD = 6;
const BILLION = 1_000_000_000n;
/** Older records of a key stay while they are cheap to read, so that cron and a shell both hit. */
const KEPT_RECORDS = 4;
const KEPT_BYTES = 64 * 1024;

/** The start of a command line, up to and with the script's word. */
export interface Call {
  name: string;
  before: string[];
  word: string;
  /** The real path of the regular file that `word` names, if it names one. */
  file?: string;
}

type Field = [tag: string, ...parts: (string | Buffer)[]];

function checksum(seed: number, data: Buffer): number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let hash = seed;
  for (let at = 0; at < data.length; ) {
    const whole = data.length - at >= 4;
    hash = Math.imul(hash ^ (whole ? view.getInt32(at, true) : view.getUint8(at)), 0x9e3779b1);
    hash ^= hash >>> 15;
    at += whole ? 4 : 1;
  }
  return hash >>> 0;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function hexadecimal(value: number): string {
  return value.toString(16).padStart(8, '0');
}

function stampBytes(stamp: string): Buffer {
  const [device, inode, size, ...times] = stamp.split(' ').map(BigInt);
  const split = times.flatMap((time) => {
    const nanoseconds = ((time % BILLION) + BILLION) % BILLION;
    return [(time - nanoseconds) / BILLION, nanoseconds];
  });
  const bytes = Buffer.alloc(56);
  for (const [index, value] of [device, inode, size, ...split].entries()) {
    bytes.writeBigUInt64LE(BigInt.asUintN(64, value as bigint), index * 8);
  }
  return bytes;
}

function assignment(name: string, value: string | null | undefined): string {
  return typeof value === 'string' ? `${name}=${value}` : name;
}

function conditionField(condition: Condition): Field {
  switch (condition.kind) {
    case 'stamp':
      return [condition.mayVanish ? 'O' : 'P', stampBytes(condition.stamp), condition.path];
    case 'bytes':
      return ['B', `${condition.path}\0`, condition.bytes];
    case 'absent':
      return ['A', condition.path];
    case 'present':
      return [condition.isFolder ? 'G' : 'R', condition.path];
    case 'variable':
      return ['E', assignment(condition.name, condition.value)];
    case 'working-folder':
      return ['C', condition.path];
    case 'spelling':
      return ['T', condition.word];
    case 'slash':
      return ['S'];
    case 'next-word':
      return ['F', condition.word];
    case 'no-options':
      return ['N', '-'];
    case 'no-input':
      return ['D'];
    case 'unsettled':
      throw new Error('an unsettled condition cannot be stored');
  }
}

function launchFields({ program, words, env, pathFirst, lastUse }: Launch): Field[] {
  return [
    ...(lastUse ? [['u', lastUse] as Field] : []),
    ['x', program],
    ...words.map((word): Field => (word === Place.invoked ? ['s'] : ['w', word])),
    ...Object.entries(env).map(([name, value]): Field => ['v', assignment(name, value)]),
    ...(pathFirst === undefined ? [] : [['p', pathFirst] as Field]),
  ];
}

function encodeRecord(fields: Field[]): Buffer {
  const sizeOf = ([, ...parts]: Field): number => parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0);
  const record = Buffer.alloc(fields.reduce((sum, field) => sum + sizeOf(field) + FIELD_OVERHEAD, HEADER_BYTES));
  let at = HEADER_BYTES;
  for (const field of fields) {
    const [tag, ...parts] = field;
    at = record.writeUInt32LE(sizeOf(field), at + record.write(tag, at));
    for (const part of parts) at += typeof part === 'string' ? record.write(part, at) : part.copy(record, at);
    at++;
  }
  record.write(MAGIC);
  record.writeUInt32LE(record.length - HEADER_BYTES, 4);
  record.writeUInt32LE(checksum(1, record.subarray(HEADER_BYTES)), 8);
  return record;
}

/** The whole records at the start of a file. */
function recordsIn(file: string): Buffer[] {
  const records: Buffer[] = [];
  let rest = attempt(() => fs.readFileSync(file)) ?? Buffer.of();
  while (rest.length >= HEADER_BYTES && rest.toString('latin1', 0, 4) === MAGIC) {
    const record = rest.subarray(0, HEADER_BYTES + rest.readUInt32LE(4));
    if (checksum(1, record.subarray(HEADER_BYTES)) !== rest.readUInt32LE(8)) break;
    records.push(record);
    rest = rest.subarray(record.length);
  }
  return records;
}

/** This run's record: no conditions, and the index in `argv` of the script's first argument. */
export function handoverRecord(launch: Launch, firstArgument: number): Buffer {
  return encodeRecord([['I', uint32(firstArgument)], ...launchFields(launch)]);
}

/** Best effort: without a record the next run asks Node again. */
export function storeRecord(store: Store, call: Call, conditions: Condition[], launch: Launch): void {
  if (conditions.some((condition) => condition.kind === 'unsettled')) return;
  attempt(() => {
    const folder = makeFolder(store, 'records');
    const inode = hexadecimal(Number(BigInt.asUintN(32, fs.statSync(store, { bigint: true }).ino)));
    const script = call.file === undefined ? [call.word, ''] : [path.basename(call.word), call.file];
    const key = Buffer.from(`${[BUILD_ID, inode, call.name, ...call.before, ...script].join('\0')}\0`);
    const file = path.join(folder, hexadecimal(checksum(1, key)) + hexadecimal(checksum(2, key)));
    const record = encodeRecord([['K', key], ...conditions.map(conditionField), ...launchFields(launch)]);
    const info = statOf(file);
    const older = info && isPrivate(info) && Number(info.size) + record.length < KEPT_BYTES ? recordsIn(file) : [];
    const kept = [record, ...older.filter((other) => !other.equals(record))].slice(0, KEPT_RECORDS);
    writeAtomically(file, Buffer.concat(kept));
  });
}

/** The last-use files that a record file names, one for each build that it can launch. */
export function lastUseFilesIn(file: string): string[] {
  return recordsIn(file).flatMap((record) => {
    for (
      let at = HEADER_BYTES;
      at + FIELD_OVERHEAD <= record.length;
      at += record.readUInt32LE(at + 1) + FIELD_OVERHEAD
    ) {
      if (record.toString('latin1', at, at + 1) === 'u')
        return [record.toString('utf8', at + 5, at + 5 + record.readUInt32LE(at + 1))];
    }
    return [];
  });
}
