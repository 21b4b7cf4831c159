import { type Details, PolyrunError } from './errors.js';

const MIB = 1024 * 1024;

export const LIMITS = {
  scriptBytes: { most: 16 * MIB, text: 'a script may be at most 16 MiB' },
  manifestBytes: { most: MIB, text: 'a manifest may be at most 1 MiB' },
  nesting: { most: 64, text: 'a manifest may be nested at most 64 deep' },
  aliases: { most: 100, text: 'a manifest may expand at most 100 aliases' },
  files: { most: 10_000, text: 'a manifest may hold at most 10,000 files' },
  sections: { most: 10_000, text: 'a file may hold at most 10,000 sections' },
  inputs: { most: 100_000, text: 'a build may have at most 100,000 input files' },
} as const;

export function enforceLimit(limit: keyof typeof LIMITS, amount: number, details: Details = {}): void {
  if (amount > LIMITS[limit].most) throw new PolyrunError(`over the limit: ${LIMITS[limit].text}`, details);
}
