// A lock is a listening Unix socket: the kernel frees it the moment that its holder dies.
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { errorCode } from '../util/errno.js';
import { realPathOf } from '../util/files.js';
import { hashText } from './hash.js';

const IS_ABSTRACT = process.platform === 'linux';
/** Node versions differ in how they pad a shorter abstract name. */
const ABSTRACT_NAME_LENGTH = 107;
const RETRY_MS = 10;

export type Release = () => void;

/** `name` is a path inside the cache, whose folder exists. */
function addressOf(name: string): string {
  const id = `polyrun-${process.geteuid?.()}-${hashText(`${realPathOf(path.dirname(name))}/${path.basename(name)}`)}`;
  return IS_ABSTRACT ? `\0${id}`.padEnd(ABSTRACT_NAME_LENGTH, '-') : path.join(os.tmpdir(), id);
}

/** Undefined if someone holds the lock. */
export async function tryLock(name: string): Promise<Release | undefined> {
  const address = addressOf(name);
  const release = await listen(address);
  if (release || IS_ABSTRACT || (await connect(address, false))) return release;
  // A socket file outlives a killed holder.
  fs.rmSync(address, { force: true });
  return listen(address);
}

export async function withLock<T>(name: string, onWait: () => void, action: () => Promise<T>): Promise<T> {
  let release = await tryLock(name);
  while (!release) {
    onWait();
    if (!(await connect(addressOf(name), true))) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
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

/** Whether a holder answered; with `untilReleased`, resolves once it lets go. */
function connect(address: string, untilReleased: boolean): Promise<boolean> {
  return new Promise((resolve) => {
    let answered = false;
    const socket = net.connect(address, () => {
      answered = true;
      if (!untilReleased) socket.destroy();
    });
    socket.on('error', () => {}).on('close', () => resolve(answered));
    socket.resume();
  });
}
