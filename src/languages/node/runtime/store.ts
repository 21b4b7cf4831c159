// Keeps what the translator has worked out. Each value is a file: a checksum, then JSON. Damage is a miss.
import fs from 'node:fs';

const CHECKSUM_LENGTH = 8;

/** Not from node:crypto or node:zlib, which take longer to load than all the rest of a start. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(CHECKSUM_LENGTH, '0');
}

/** `name` picks the file. A value counts only if it was made from the same `input`, and `isCurrent` agrees. */
export function stored<T>(
  folder: string,
  name: string,
  input: string,
  make: () => T,
  isCurrent: (value: T) => boolean = () => true,
): T {
  const file = `${folder}/${checksum(name)}`;
  const known = read<T>(file, input);
  if (known !== undefined && isCurrent(known)) return known;
  const value = make();
  write(folder, file, input, value);
  return value;
}

function read<T>(file: string, input: string): T | undefined {
  try {
    const text = fs.readFileSync(file, 'utf8');
    // The input is compared whole, so only the value needs a checksum.
    const end = text.indexOf('\n');
    const json = text.slice(CHECKSUM_LENGTH, end);
    const isWhole = text.slice(end + 1) === input && text.startsWith(checksum(json));
    return isWhole ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

/** Best effort, so that a cache that is read-only or was cleaned meanwhile only costs time. */
function write(folder: string, file: string, input: string, value: unknown): void {
  const json = JSON.stringify(value);
  const temporary = `${file}.${process.pid}.${process.hrtime.bigint()}`;
  try {
    if (!fs.existsSync(folder)) fs.mkdirSync(folder, 0o700);
    fs.writeFileSync(temporary, `${checksum(json)}${json}\n${input}`, { mode: 0o600 });
    fs.renameSync(temporary, file);
  } catch {}
}
