// Reads a tsconfig.json with all that it extends.
import fs from 'node:fs';
import path from 'node:path';
import { createPathsMatcher, parseTsconfig, type TsConfigJsonResolved } from 'get-tsconfig';
import { statOf } from '../../util/files.js';
import type { Tsconfig } from './runtime/program.js';

export function readTsconfig(file: string): Tsconfig {
  // The library notes each call that it makes on the file system here, as `NAME:PATH`.
  const calls = new Map<string, string>();
  let config: TsConfigJsonResolved = {};
  let match: ReturnType<typeof createPathsMatcher> = null;
  try {
    config = parseTsconfig(file, calls);
    match = createPathsMatcher({ path: file, config });
  } catch {
    // As under tsx, one that cannot be read does not count. What it extends may just not be installed.
  }
  const { paths = {}, baseUrl, ...compilerOptions } = config.compilerOptions ?? {};
  const looked = [...calls.keys()].flatMap((call) => /^\w+:(\/.*?)(?::utf8)?$/s.exec(call)?.[1] ?? []);
  return {
    compilerOptions,
    // Matched against itself, a pattern gives its targets with the `*` still in them.
    paths: Object.fromEntries(Object.keys(paths).map((pattern) => [pattern, match?.(pattern) ?? []])),
    baseUrl: baseUrl && path.resolve(path.dirname(file), baseUrl),
    reads: Object.fromEntries(looked.filter((each) => each !== file).map((each) => [each, textOf(each)])),
  };
}

function textOf(file: string): string | null {
  return statOf(file)?.isFile() ? fs.readFileSync(file, 'utf8') : null;
}
