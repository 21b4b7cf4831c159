// Reads a tsconfig.json with all that it extends.
import fs from 'node:fs';
import path from 'node:path';
import { createPathsMatcher, parseTsconfig } from 'get-tsconfig';
import { statOf } from '../../util/files.js';
import type { Tsconfig } from './runtime/program.js';

export function readTsconfig(file: string): Tsconfig {
  // The library notes each call that it makes on the file system here, as `NAME:PATH`.
  const calls = new Map<string, string>();
  let config: ReturnType<typeof parseTsconfig>;
  let match: ReturnType<typeof createPathsMatcher>;
  try {
    config = parseTsconfig(file, calls);
    match = createPathsMatcher({ path: file, config });
  } catch (error) {
    throw new SyntaxError(`${file}: error: ${(error as Error).message}`);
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
