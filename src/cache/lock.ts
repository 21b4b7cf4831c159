// A lock is a listening Unix socket: the kernel frees it the moment that its holder dies.
// Only Linux has sockets without a file, so other systems lock with `folder-lock.ts`.
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { PolyrunError } from '../model/errors.js';
import { errorCode } from '../util/errno.js';
import { attempt, realPathOf } from '../util/files.js';
import { ancestorsOf } from '../util/processes.js';
import { folderLockHolder, tryFolderLock } from './folder-lock.js';
import { hashText } from './hash.js';

/** The variable lets tests on Linux take the other systems' road. */
const IS_ABSTRACT = process.platform === 'linux' && !process.env.POLYRUN_TEST_FOLDER_LOCK;
/** Node versions differ in how they pad a shorter abstract name. */
const ABSTRACT_NAME_LENGTH = 107;
const RETRY_MS = IS_ABSTRACT ? 10 : 40;

export type Release = () => void;

/** `name` is a path inside the cache, whose folder exists. */
function addressOf(name: string): string {
  const id = `polyrun-${process.geteuid?.()}-${hashText(`${realPathOf(path.dirname(name))}/${path.basename(name)}`)}`;
  return `\0${id}`.padEnd(ABSTRACT_NAME_LENGTH, '-');
}

/** Undefined if someone holds the lock. */
export async function tryLock(name: string): Promise<Release | undefined> {
  return IS_ABSTRACT ? listen(addressOf(name)) : tryFolderLock(name);
}

export async function withLock<T>(name: string, onWait: () => void, action: () => Promise<T>): Promise<T> {
  let release = await tryLock(name);
  let lastHolder: number | undefined;
  while (!release) {
    onWait();
    // Asked once for each holder, since that starts `ps`.
    const holder = IS_ABSTRACT ? undefined : folderLockHolder(name);
    if (holder !== lastHolder) refuseAncestor(holder);
    lastHolder = holder;
    const hasWaited = IS_ABSTRACT && (await untilReleased(addressOf(name)));
    if (!hasWaited) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    release = await tryLock(name);
  }
  try {
    return await action();
  } finally {
    release();
  }
}

function listen(address: string): Promise<Release | undefined> {
  const waiters: net.Socket[] = [];
  const server = net.createServer((socket) => {
    waiters.push(socket.on('error', () => {}));
    socket.write(`${process.pid} ${pidNamespace()}`);
  });
  const release = (): void => {
    server.close();
    for (const socket of waiters) socket.destroy();
  };
  return new Promise((resolve) => {
    // Where sockets are forbidden, go on without the lock: publishing is safe without it.
    server.once('error', (error) => resolve(errorCode(error) === 'EADDRINUSE' ? undefined : () => {}));
    server.listen({ path: address, exclusive: true }, () => resolve(release));
  });
}

/** A process id means nothing outside it. */
function pidNamespace(): string {
  return attempt(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '';
}

/** A holder that started this process waits for it, and would never let go. */
function refuseAncestor(holder: number | undefined): void {
  if (holder === undefined || !ancestorsOf(process.pid).includes(holder)) return;
  throw new PolyrunError('this run was started by a build that it would have to wait for', {
    hint: "a 'setup' or 'build' command cannot run its own script, directly or through another one",
  });
}

/** Resolves once the holder lets go, with whether one answered. */
function untilReleased(address: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let answered = false;
    const socket = net.connect(address, () => {
      answered = true;
    });
    socket.on('error', () => {}).on('close', () => resolve(answered));
    socket.on('data', (data) => {
      const [holder, namespace] = String(data).split(' ');
      try {
        if (namespace === pidNamespace()) refuseAncestor(Number(holder));
      } catch (error) {
        reject(error);
        socket.destroy();
      }
    });
  });
}
