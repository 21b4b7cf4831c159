// A crate: `name@1`, or a line of `[dependencies]`.
import { usageError } from '../../model/errors.js';
import { isTable, type Table } from '../../util/table.js';
import { tomlValue } from '../../util/toml-value.js';
import type { Spelling } from '../spelling.js';
import { movedRange } from '../version-ranges.js';
import { parseCrate } from './package.js';

const SOURCES = ['git', 'path', 'workspace', 'registry'];
const GIT_REFERENCES = ['branch', 'tag', 'rev'];

function pairOf(text: string): { name: string; value: unknown } {
  return parseCrate({ text, fail: (problem, hint) => usageError(`the dependency '${text}' ${problem}`, hint) });
}

function textOf(name: string, value: unknown): string {
  if (typeof value !== 'string') return `${name} = ${tomlValue(value)}`;
  return value === '*' ? name : `${name}@${value}`;
}

/** Without a version for a bare name. */
function tableOf(text: string): Table {
  const { value } = pairOf(text);
  if (isTable(value)) return { ...value };
  return /[=@]/.test(text) ? { version: value } : {};
}

/** `old` with these keys, in its own form as far as that can hold them. */
function rewritten(old: string, table: Table): string {
  const { name, value } = pairOf(old);
  const version = String(table.version ?? '*');
  if (isTable(value) || Object.keys(table).some((key) => key !== 'version'))
    return textOf(name, SOURCES.some((key) => key in table) ? table : { version, ...table });
  const [, start, quote] = /^([^=@]*[=@]\s*)(["']?)/.exec(old) ?? [];
  if (quote) return start + tomlValue(version, quote);
  return start === undefined ? textOf(name, version) : start + version;
}

function mergeTables(old: Table, given: Table): Table {
  const says = (keys: string[]): boolean => keys.some((key) => key in given);
  const replaced = [
    ...(says(SOURCES) ? SOURCES : []),
    ...(says([...SOURCES.filter((key) => key !== 'git'), ...GIT_REFERENCES]) ? GIT_REFERENCES : []),
    ...(says(['version']) ? ['workspace'] : []),
    ...(says(['default-features']) ? ['default_features'] : []),
  ];
  const kept = Object.entries(old).filter(([key]) => key in given || !replaced.includes(key));
  const merged = { ...Object.fromEntries(kept), ...given };
  const had = old.features;
  if (Array.isArray(had) && Array.isArray(given.features))
    merged.features = [...had, ...given.features.filter((feature) => !had.includes(feature))];
  return merged;
}

export const crateLines: Spelling = {
  table: { pairOf, textOf },
  read(text) {
    const { name } = pairOf(text);
    const table = tableOf(text);
    const version = typeof table.version === 'string' ? table.version : undefined;
    return {
      name: typeof table.package === 'string' ? table.package : name,
      id: name.replaceAll('_', '-'),
      version,
      asked: /^(\*|latest)$/.test(version?.trim() ?? '') ? undefined : version,
      isFromRegistry: !['git', 'path', 'workspace'].some((key) => key in table),
    };
  },
  merge(old, given) {
    const table = tableOf(given);
    return Object.keys(table).length === 0 ? old : rewritten(old, mergeTables(tableOf(old), table));
  },
  withFeatures: (text, features) => {
    const table = mergeTables(tableOf(text), { features });
    return textOf(pairOf(text).name, table);
  },
  withVersion(text, version) {
    const table = tableOf(text);
    // Cargo warns of build metadata in a requirement.
    const release = version?.replace(/\+.*/, '');
    if (release === undefined) return 'version' in table ? rewritten(text, { ...table, version: '*' }) : text;
    const old = String(table.version ?? '');
    return rewritten(text, { ...table, version: /\d/.test(old) ? movedRange(old, release, () => false) : release });
  },
};
