// Reads and moves the versions that a script asks for. Nothing is resolved or written.
import { isDeepStrictEqual } from 'node:util';
import type { KeyPath } from '../../model/errors.js';
import type { Script } from '../../model/script.js';
import type { Options } from '../../model/settings.js';
import { type Entry, listOf, withEntry } from './list.js';

export interface Declared {
  /** As the registry knows it: the real package behind an alias. */
  name: string;
  /** The version or range as written, unless it admits any. */
  asked: string | undefined;
  isFromRegistry: boolean;
  key: KeyPath;
}

export function asDeclared({ name, asked, isFromRegistry, key }: Entry): Declared {
  return { name, asked, isFromRegistry, key };
}

export async function declaredIn(script: Script, options: Options): Promise<Declared[]> {
  return (await listOf(script, options)).entries.map(asDeclared);
}

/** Moves an entry to a concrete version in the style that it has, or opens it. Every entry keeps its key. */
export async function withVersion(
  script: Script,
  options: Options,
  { key }: Declared,
  version: string | undefined,
): Promise<Script> {
  const list = await listOf(script, options);
  const entry = list.entries.find((each) => isDeepStrictEqual(each.key, key)) as Entry;
  return (await withEntry(list, entry, list.spelling.withVersion(entry.text, version))).script;
}
