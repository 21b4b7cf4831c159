// A lock is a listening Unix socket: the kernel frees it the moment that its holder dies.
// Only Linux has sockets without a file, so other systems lock with `folder-lock.ts`.
import net from 'node:net';
import path from 'node:path';
import { errorCode } from '../util/errno.js';
import { realPathOf } from '../util/files.js';
import { tryFolderLock } from './folder-lock.js';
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
  while (!release) {
    onWait();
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
  const server = net.createServer((socket) => waiters.push(socket.on('error', () => {})));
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

/** Resolves once the holder lets go, with whether one answered. */
function untilReleased(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    let answered = false;
    const socket = net.connect(address, () => {
      answered = true;
    });
    socket.on('error', () => {}).on('close', () => resolve(answered));
    socket.resume();
  });
}
