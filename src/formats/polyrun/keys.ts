// The keys of a polyrun block.

import path from 'node:path';
import { errorAtKey, type KeyPath, PolyrunError } from '../../model/errors.js';
import { enforceLimit } from '../../model/limits.js';
import type { Container } from '../../model/manifest.js';
import { splitWords } from '../../model/words.js';
import {
  content,
  described,
  filledWord,
  innerPath,
  listOf,
  mapOf,
  oneOrList,
  record,
  refine,
  type Shape,
  word,
} from '../shape.js';

const VARIABLE_NAME = /^[A-Za-z_][A-Za-z0-9_]*$/;
const PACKAGE_NAME = /^(@\w[\w.-]*\/)?\w[\w.-]*$/;

const files: Shape<Record<string, string>> = refine(mapOf(content), (entries, key) => {
  enforceLimit('files', entries.length, { key, onName: true });
  const tidy = new Map<string, string>();
  const clash = (name: string, problem: string) =>
    new PolyrunError(`'${name}' ${problem}`, { key: [...key, name], onName: true });
  for (const [name, text] of entries) {
    const file = innerPath(name, [...key, name], true);
    if (tidy.has(file)) throw clash(name, 'is given twice');
    tidy.set(file, text);
  }
  for (const file of tidy.keys()) {
    for (let folder = path.dirname(file); folder !== '.'; folder = path.dirname(folder)) {
      if (tidy.has(folder)) throw clash(file, `is inside '${folder}', which is a file`);
    }
  }
  return Object.fromEntries(tidy);
});

const run: Shape<string[]> = refine(
  oneOrList(
    refine(word, (line, key) => splitWords(line, "'run'", { key })),
    word,
  ),
  (words, key) => {
    if (!words[0]) throw errorAtKey(key, "'run' must name a program");
    return words;
  },
);

const variableName: Shape<string> = refine(
  word,
  (name: string, key: KeyPath) => {
    if (VARIABLE_NAME.test(name)) return name;
    throw errorAtKey(
      key,
      `'${name}' is not the name of a variable`,
      "'build-env' lists names; their values come from the caller",
    );
  },
  { pattern: VARIABLE_NAME.source },
);

const packageName: Shape<string> = refine(
  word,
  (name: string, key: KeyPath) => {
    if (PACKAGE_NAME.test(name)) return name;
    throw errorAtKey(key, `'${name}' is not the name of an npm package`, "'trusted-deps' lists names, with no version");
  },
  { pattern: PACKAGE_NAME.source },
);

const container: Shape<Container> = refine(
  record({
    image: described('The image to build in.', filledWord),
    dockerfile: described('The text of a Dockerfile that makes the image.', filledWord),
    workdir: described('Where the build folder is in the container. Default: /src.', filledWord),
    args: described("More arguments for the engine's run command.", listOf(word)),
  }),
  (value, key) => {
    if ((value.image === undefined) === (value.dockerfile === undefined))
      throw errorAtKey(key, "'container' needs either 'image' or 'dockerfile'");
    if (value.image && !/^\w\S*$/.test(value.image))
      throw errorAtKey([...key, 'image'], `'${value.image}' is not the name of an image`);
    if (value.workdir && !/^\/+[^/]/.test(value.workdir))
      throw errorAtKey([...key, 'workdir'], "'workdir' must be an absolute path other than /");
    return value;
  },
  { oneOf: [{ required: ['image'] }, { required: ['dockerfile'] }] },
);

export const polyrunKeys = record({
  lang: described('The recipe, by name or alias. Default: from the extension.', filledWord),
  deps: described("Packages, each in its ecosystem's own spelling.", listOf(filledWord)),
  'trusted-deps': described(
    'npm packages that may run install scripts, and come from git or a URL.',
    listOf(packageName),
  ),
  flags: described('Extra flags for the compiler or interpreter.', listOf(word)),
  files: described('Files to write into the build folder: relative path to content.', files),
  source: described('The name under which the script is saved in the build folder.', refine(filledWord, innerPath)),
  setup: described('A shell command run once per distinct setup and files, in a folder of its own.', filledWord),
  build: described(
    "Shell commands run in the build folder, in place of the recipe's build.",
    oneOrList(
      refine(filledWord, (line) => [line]),
      filledWord,
    ),
  ),
  run: described("The program to exec and its first arguments. './' names a file in the build folder.", run),
  inputs: described('Files, folders or globs that the build reads, relative to the script.', listOf(filledWord)),
  'build-env': described('Environment variables whose values the build depends on.', listOf(variableName)),
  container: described("Runs 'build' in a container; the result runs on the host.", container),
});
