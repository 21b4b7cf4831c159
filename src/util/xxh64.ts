// XXH64 with the seed 0, for where WebAssembly cannot run. The maintained libraries all need that or native code.

export interface Hash64 {
  update(bytes: Uint8Array): unknown;
  digest(): bigint;
}

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}

function rotated(value: bigint, bits: bigint): bigint {
  return wrap(value << bits) | (value >> (64n - bits));
}

function round(lane: bigint, input: bigint): bigint {
  return wrap(rotated(wrap(lane + input * P2), 31n) * P1);
}

function merged(lanes: bigint[]): bigint {
  const turns = [1n, 7n, 12n, 18n];
  const sum = wrap(lanes.reduce((total, lane, index) => total + rotated(lane, turns[index] as bigint), 0n));
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * P1 + P4), sum);
}

function finished(start: bigint, rest: Buffer): bigint {
  let hash = start;
  let at = 0;
  for (; at + 8 <= rest.length; at += 8)
    hash = wrap(rotated(hash ^ round(0n, rest.readBigUInt64LE(at)), 27n) * P1 + P4);
  for (; at + 4 <= rest.length; at += 4)
    hash = wrap(rotated(hash ^ wrap(BigInt(rest.readUInt32LE(at)) * P1), 23n) * P2 + P3);
  for (const byte of rest.subarray(at)) hash = wrap(rotated(hash ^ wrap(BigInt(byte) * P5), 11n) * P1);
  hash = wrap((hash ^ (hash >> 33n)) * P2);
  hash = wrap((hash ^ (hash >> 29n)) * P3);
  return hash ^ (hash >> 32n);
}

export function create64(): Hash64 {
  const lanes = [wrap(P1 + P2), P2, 0n, wrap(-P1)];
  let rest = Buffer.of();
  let length = 0;
  return {
    update(bytes: Uint8Array): void {
      const all = Buffer.concat([rest, bytes]);
      const whole = all.length - (all.length % STRIPE_BYTES);
      for (let at = 0; at < whole; at += 8) {
        const index = (at / 8) % lanes.length;
        lanes[index] = round(lanes[index] as bigint, all.readBigUInt64LE(at));
      }
      rest = all.subarray(whole);
      length += bytes.length;
    },
    digest: (): bigint => finished(wrap((length < STRIPE_BYTES ? P5 : merged(lanes)) + BigInt(length)), rest),
  };
}
