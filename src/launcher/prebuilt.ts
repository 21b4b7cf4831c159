// Takes the launcher and the observer from a package that carries them, as `npm run package` makes one.
import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE_ROOT } from '../model/package.js';
import { namesIn } from '../util/files.js';
import type { Supplier } from './install.js';
import { launcherSettings } from './settings.js';

/** As slots.h has it. */
const SLOT_BYTES = 4096;

/** Undefined where the package has none for this machine. */
export function prebuilt(): Supplier | undefined {
  const folder = path.join(PACKAGE_ROOT, 'dist/prebuilt', `${process.platform}-${process.arch}`);
  const names = namesIn(folder).filter((name) => name.startsWith('launcher'));
  if (names.length === 0) return undefined;
  const copy = (name: string, program: string, change = (bytes: Buffer): Buffer => bytes): boolean => {
    fs.writeFileSync(program, change(fs.readFileSync(path.join(folder, name))), { mode: 0o755 });
    return true;
  };
  return {
    file: folder,
    launchers: names.sort().map((name) => (program) => copy(name, program, withSettings)),
    observer: (program) => copy('observer', program),
  };
}

function withSettings(bytes: Buffer): Buffer {
  for (const [name, value] of Object.entries(launcherSettings())) {
    const at = bytes.indexOf(`@slot ${name}@`);
    if (at < 0) continue;
    const slot = bytes.subarray(at, at + SLOT_BYTES).fill(0);
    if (typeof value === 'number') slot.writeUInt32LE(value);
    else slot.write(value, 0, SLOT_BYTES - 1);
  }
  return bytes;
}
