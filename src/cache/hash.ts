import fs from 'node:fs';
import xxhash from 'xxhash-wasm';
import type { Hash64 } from '../util/xxh64.js';

const CHUNK_BYTES = 1 << 18;
let hasher: { create64(): Hash64 };

/** Opening the store calls this, so that hashing itself can be synchronous. */
export async function loadHasher(): Promise<void> {
  // WebAssembly reserves 10 GiB of addresses, which `ulimit -v` may refuse.
  hasher ??= await xxhash().catch(() => import('../util/xxh64.js'));
}

function hex(digest: bigint): string {
  return digest.toString(16).padStart(16, '0');
}

/** In chunks, since WebAssembly memory never shrinks. */
export function hashBytes(bytes: Uint8Array): string {
  const state = hasher.create64();
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) state.update(bytes.subarray(at, at + CHUNK_BYTES));
  return hex(state.digest());
}

export function hashText(text: string): string {
  return hashBytes(Buffer.from(text));
}

const chunk: Buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);

export function hashFile(file: string): string {
  const fd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const state = hasher.create64();
    for (let size = fs.readSync(fd, chunk); size > 0; size = fs.readSync(fd, chunk))
      state.update(chunk.subarray(0, size));
    return hex(state.digest());
  } finally {
    fs.closeSync(fd);
  }
}
