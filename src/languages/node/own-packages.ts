// The files of a Node program that no registry will supply: neighbours, `file:` packages and those installed around it.
import path from 'node:path';
import { foldersUpFrom, readText, realPathOf, statOf } from '../../util/files.js';
import { filesUnder } from '../own-files.js';
import type { ProjectInput } from '../recipe.js';

const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/@][^/]*/;
const DEPENDENCY_KEYS: string[] = ['dependencies', 'optionalDependencies', 'peerDependencies'];

type Manifest = Record<string, object | undefined>;

/** `linked` are the paths of the script's `file:` packages. */
export function nodeFiles({ script, read, foldersFound }: ProjectInput, linked: string[]): string[] {
  const installed = [...read, ...foldersFound].flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []);
  const packages = new Set([...linked, ...installed]);
  // The set grows while it is walked.
  for (const folder of packages) for (const next of dependenciesOf(realPathOf(folder) ?? folder)) packages.add(next);
  return [...read, ...scopesOf([script, ...read]), ...[...packages].flatMap(filesUnder)];
}

/** The `package.json` files through which these may import `#name`, or their own package by its name. */
function scopesOf(files: string[]): string[] {
  const folders = new Set(files.map((file) => path.dirname(file)));
  return [...folders].flatMap((folder) => {
    const scope = foldersUpFrom(folder).find((each) => statOf(path.join(each, 'package.json')));
    const { imports, exports } = scope === undefined ? ({} as Manifest) : manifestIn(scope);
    return scope !== undefined && (imports || exports) ? [path.join(scope, 'package.json')] : [];
  });
}

/** Whether npm would install anything for this folder, were it part of a project. */
export function hasNeeds(folder: string): boolean {
  const manifest = manifestIn(folder);
  return [...DEPENDENCY_KEYS, 'devDependencies'].some((key) => Object.keys(manifest[key] ?? {}).length > 0);
}

/** Each where Node finds it. */
function dependenciesOf(folder: string): string[] {
  const manifest = manifestIn(folder);
  return DEPENDENCY_KEYS.flatMap((key) => Object.entries(manifest[key] ?? {})).flatMap(([name, wanted]) => {
    const candidates = foldersUpFrom(folder).map((each) => path.join(each, 'node_modules', name));
    const local = String(wanted).startsWith('file:') ? [path.resolve(folder, String(wanted).slice(5))] : [];
    return [...local, ...candidates.filter((each) => statOf(each)).slice(0, 1)];
  });
}

/** Node will describe a broken one. */
function manifestIn(folder: string): Manifest {
  try {
    return JSON.parse(readText(path.join(folder, 'package.json')) ?? '{}') ?? {};
  } catch {
    return {};
  }
}
