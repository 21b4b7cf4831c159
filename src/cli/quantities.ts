// Sizes and ages, as people write them on a command line.
import { usageError } from '../model/errors.js';
import { SECONDS } from '../util/format.js';

export function parseSize(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  if (amount === undefined) throw usageError(`'${text}' is not a size`, 'write it as 500M or 2G');
  return Number(amount) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0);
}

/** In milliseconds. */
export function parseAge(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([wdhms])$/.exec(text === '0' ? '0s' : text) ?? [];
  if (amount === undefined) throw usageError(`'${text}' is not an age`, 'write it as 12h, 7d or 2w');
  return Number(amount) * (SECONDS[unit as string] as number) * 1000;
}
