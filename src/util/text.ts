// Text as people save it. A byte that is not UTF-8 is carried as a lone surrogate, so it comes back unchanged.
import { isUtf8 } from 'node:buffer';

/** A place in a text; both numbers start at 1. */
export interface Position {
  line: number;
  column: number;
}

export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

const MARKS: Record<Encoding, Buffer> = {
  'utf-8-bom': Buffer.of(0xef, 0xbb, 0xbf),
  'utf-16le': Buffer.of(0xff, 0xfe),
  'utf-16be': Buffer.of(0xfe, 0xff),
  'utf-8': Buffer.of(),
};
const STRAY_BASE = 0xdc00;
export const STRAY_BYTES = /[\udc80-\udcff]/gu;

export function hasStrayBytes(text: string): boolean {
  return text.search(STRAY_BYTES) >= 0;
}

/** The text without its byte order mark; line ends are left as they are. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const encoding = (Object.keys(MARKS) as Encoding[]).find((name) =>
    MARKS[name].equals(bytes.subarray(0, MARKS[name].length)),
  ) as Encoding;
  const body = bytes.subarray(MARKS[encoding].length);
  if (!encoding.startsWith('utf-16')) return { text: decodeUtf8(body), encoding };
  const units = Buffer.from(body.subarray(0, body.length & ~1));
  return { text: (encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le'), encoding };
}

export function encode(text: string, encoding: Encoding = 'utf-8'): Buffer {
  if (encoding === 'utf-8') return encodeUtf8(text);
  const body = encoding === 'utf-8-bom' ? encodeUtf8(text) : Buffer.from(text, 'utf16le');
  return Buffer.concat([MARKS[encoding], encoding === 'utf-16be' ? body.swap16() : body]);
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString('latin1')
    .replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g, (run) => {
      const sequence = Buffer.from(run, 'latin1');
      return isUtf8(sequence)
        ? sequence.toString()
        : String.fromCharCode(...[...sequence].map((byte) => STRAY_BASE + byte));
    });
}

function encodeUtf8(text: string): Buffer {
  if (!hasStrayBytes(text)) return Buffer.from(text);
  const binary = text.replace(/[^\0-\x7f]/gu, (character) =>
    hasStrayBytes(character)
      ? String.fromCharCode(character.charCodeAt(0) - STRAY_BASE)
      : Buffer.from(character).toString('latin1'),
  );
  return Buffer.from(binary, 'latin1');
}

export function withUnixLineEnds(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

export function positionOf(text: string, offset: number): Position {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1 };
}

/** The `#!` line, if there is one. `#![` opens a Rust attribute. */
export function shebangOf(text: string): string | undefined {
  return /^#!(?!\s*\[)[^\n]*/.exec(text)?.[0];
}

/** The line end that a text mostly has. */
export function lineEndOf(text: string): string {
  return text.split('\r\n').length * 2 > text.split('\n').length + 1 ? '\r\n' : '\n';
}
