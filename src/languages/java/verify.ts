import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { attempt, namesIn } from '../../util/files.js';
import { requireLocked } from '../lock-file.js';

/** `hashes` has files of the build folder, and the SHA-256 that each must have. */
export function verify(hashes: Record<string, string>, { work, label, script }: JobContext): void {
  const jars = namesIn(path.join(work, 'lib')).filter((name) => name.endsWith('.jar'));
  requireLocked(
    script,
    Object.keys(hashes).map((file) => path.basename(file)),
    jars,
  );
  for (const [file, expected] of Object.entries(hashes)) {
    const bytes = attempt(() => fs.readFileSync(path.join(work, file)));
    if (bytes && createHash('sha256').update(bytes).digest('hex') === expected) continue;
    throw new PolyrunError(`${label} failed: ${path.basename(file)} does not have the hash that is locked`, {
      hint: 'find out why it changed; if that is harmless, lock again with --force',
    });
  }
}
