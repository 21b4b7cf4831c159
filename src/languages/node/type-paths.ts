// `paths` for tsc, which would look for a neighbour's packages beside that neighbour, and not among the script's `deps`.
import path from 'node:path';
import { namesIn, readText, statOf } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';

type Paths = Record<string, string[]>;

const CONDITIONS: string[] = ['types', 'node', 'import', 'default'];

export function readPackage(folder: string): Table {
  try {
    const value: unknown = JSON.parse(readText(path.join(folder, 'package.json')) ?? '{}');
    return isTable(value) ? value : {};
  } catch {
    return {};
  }
}

function targetOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value.startsWith('./') ? value : undefined;
  const choices = isTable(value) ? Object.keys(value).filter((key) => CONDITIONS.includes(key)) : [];
  const values: unknown[] = Array.isArray(value) ? value : choices.map((key) => (value as Table)[key]);
  return values.map(targetOf).find(Boolean);
}

/** An `exports` or `imports` map of the package in `folder`, with each target's declarations before the target. */
export function mappedPaths(map: Table, folder: string, prefix = ''): Paths {
  const entries = Object.entries(map).flatMap(([key, value]) => {
    const target = targetOf(value);
    if (target === undefined || `${key}${target}`.split('*').length > 3) return [];
    const file = path.join(folder, target);
    const typed = ['.d.$1ts', '.$1ts'].map((extension) => file.replace(/\.([cm]?)js$/, extension));
    return [[prefix + key.replace(/^\./, ''), [...new Set([...typed, file])]]];
  });
  return Object.fromEntries(entries);
}

export function packagePaths(modules: string): Paths {
  const inScope = (name: string): string[] => namesIn(path.join(modules, name)).map((inner) => `${name}/${inner}`);
  const names = namesIn(modules).flatMap((name) => (name.startsWith('@') ? inScope(name) : [name]));
  const paths: Paths = { '*': [path.join(modules, '@types/*'), path.join(modules, '*')] };
  for (const name of names) {
    const folder = path.join(modules, name);
    const { exports } = readPackage(folder);
    const types = path.join(modules, '@types', name.replace(/^@(.*)\//, '$1__'));
    const isMap = isTable(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
    if (statOf(types)) paths[name] = [types];
    else if (exports) Object.assign(paths, mappedPaths(isMap ? exports : { '.': exports }, folder, name));
  }
  return paths;
}
