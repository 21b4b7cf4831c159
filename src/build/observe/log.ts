// Reads the log of src/launcher/observer.c.
import fs from 'node:fs';
import type { Kind } from '../../cache/lookups.js';
import { attempt, statOf } from '../../util/files.js';
import { decode, hasStrayBytes } from '../../util/text.js';

const OPERATIONS = {
  r: 'read',
  s: 'stat',
  l: 'list',
  x: 'execute',
  w: 'write',
  u: 'update',
  t: 'touch',
  k: 'link',
} as const;
const KINDS: Record<string, Kind> = { f: 'file', d: 'folder', '-': 'absent' };
const PATH_AT = 18;

/** One thing that a process did with a path. */
export interface Access {
  operation: (typeof OPERATIONS)[keyof typeof OPERATIONS];
  /** Absolute. It keeps its `..`, which means something else after a link. */
  path: string;
  /** What was there at that moment. */
  found: Kind;
  inode: bigint;
}

export interface Log {
  accesses: Access[];
  hasStarted: boolean;
  /** Why some accesses are missing, if they are. */
  gap?: string;
  /** A set-uid program, at which the command was stopped. */
  privileged?: string;
}

export function readAccessLog(file: string): Log {
  const isWhole = Number(statOf(file)?.mode ?? 0) & 0o400;
  const log: Log = { accesses: [], hasStarted: false };
  if (statOf(file) && !isWhole) return { ...log, hasStarted: true, gap: 'its log could not be written' };
  const { text } = decode(attempt(() => fs.readFileSync(file)) ?? Buffer.of());
  const realPaths = new Map<bigint, string>();
  for (const record of new Set(text.split('\0'))) {
    const [letter = '', kind = ''] = record;
    const named = record
      .slice(PATH_AT)
      .replace(/\/(\.?\/)+/g, '/')
      .replace(/(?<=.)\/\.?$/, '');
    if (letter === 'S') log.hasStarted = true;
    else if (letter === 'U') log.gap = 'one of its processes could not be looked into';
    else if (letter === 'P') log.privileged = named;
    else if (hasStrayBytes(named)) log.gap = 'it used a path that is not UTF-8';
    else if (letter === 'R') realPaths.set(inodeOf(record), named);
    else if (Object.hasOwn(OPERATIONS, letter) && named !== '') {
      const operation = OPERATIONS[letter as keyof typeof OPERATIONS];
      log.accesses.push({
        operation,
        path: named,
        found: KINDS[kind] as Kind,
        inode: inodeOf(record),
      });
    }
  }
  for (const access of log.accesses) {
    const real = access.operation === 'read' ? realPaths.get(access.inode) : undefined;
    // It was read through a link that the step has since removed.
    if (real && !statOf(access.path) && statOf(real)?.ino === access.inode) access.path = real;
  }
  return log;
}

function inodeOf(record: string): bigint {
  return BigInt(`0x${record.slice(2, PATH_AT)}`);
}
