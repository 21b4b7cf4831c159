// TOML on one line. smol-toml writes tables only under headers.
import { stringify } from 'smol-toml';
import { isTable } from './table.js';

/** A string gets single quotes if `like`, the text of another value, has them and they can hold it. */
export function tomlValue(value: unknown, like = ''): string {
  if (typeof value === 'string' && like.startsWith("'") && !/['\p{Cc}]/u.test(value)) return `'${value}'`;
  if (Array.isArray(value)) return `[${value.map((each) => tomlValue(each, like)).join(', ')}]`;
  if (!isTable(value)) return stringify({ value }).slice('value = '.length).trimEnd();
  const pairs = Object.entries(value).map(([name, each]) => `${tomlKey([name])} = ${tomlValue(each, like)}`);
  return pairs.length === 0 ? '{}' : `{ ${pairs.join(', ')} }`;
}

export function tomlKey(names: (string | number)[]): string {
  return names.map((name) => (/^[\w-]+$/.test(String(name)) ? name : tomlValue(name))).join('.');
}
