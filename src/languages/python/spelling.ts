// PEP 508 requirements: `name[extras] versions; marker`.
import type { Manifest } from '../../model/manifest.js';
import { isTable } from '../../util/table.js';
import type { Spelling } from '../spelling.js';
import { movedRange, shapedLike } from '../version-ranges.js';

/** Joined, they are the text again. Each holds the blanks before it. */
interface Parts {
  name: string;
  extras: string;
  version: string;
  marker: string;
}

function partsOf(text: string): Parts {
  const [, name = '', extras = '', rest = ''] = /^(\s*[\w.-]+)(\s*\[[^\]]*\])?(.*)$/s.exec(text) ?? [];
  // A URL may hold a semicolon.
  const at = rest.search(rest.trimStart().startsWith('@') ? /\s+;|;\s|\s*$/ : /\s*(;|$)/);
  return { name, extras, version: rest.slice(0, at), marker: rest.slice(at) };
}

function textOf({ name, extras, version, marker }: Parts): string {
  return name + extras + version + (version.includes('@') && marker.startsWith(';') ? ' ' : '') + marker;
}

function normalised(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/[-_.]+/g, '-');
}

function mergedExtras(old: string, given: string): string {
  const namesIn = (extras: string): string[] => extras.match(/[\w.-]+/g) ?? [];
  const known = namesIn(old).map(normalised);
  if (known.length === 0) return given || old;
  const added = namesIn(given).filter((name) => !known.includes(normalised(name)));
  const comma = /,\s*/.exec(old)?.[0] ?? ',';
  return old.replace(/(?=\s*\]$)/, added.map((name) => comma + name).join(''));
}

function hasOtherSource(name: string, { python }: Manifest): boolean {
  const uv = python?.tool?.uv;
  const sources = isTable(uv) && isTable(uv.sources) ? Object.entries(uv.sources) : [];
  return sources
    .flatMap(([key, source]) => (normalised(key) === name ? source : []))
    .some((source) => !isTable(source) || source.index === undefined);
}

function moved(range: string, version: string): string {
  // Only `==` may name a local version.
  const release = range.includes('==') ? version : version.replace(/\+.*/, '');
  if (!/^\s*\(?\s*[<>=!~]/.test(range)) return `>=${release}`;
  const excludes = (clause: string): boolean => {
    const excluded = /^\s*!=\s*(\S+)/.exec(clause)?.[1];
    return excluded !== undefined && excluded === (excluded.endsWith('*') ? shapedLike(excluded, version) : version);
  };
  const kept = range.replace(/[^,()]+/g, (clause) => (excludes(clause) ? '' : clause));
  const tidy = kept === range ? range : kept.replace(/(?<=^|[,(]),\s*|,(?=\)|$)/g, '');
  return /\d/.test(tidy) ? movedRange(tidy, release, (operator) => operator === '~=') : `>=${release}`;
}

export const requirements: Spelling = {
  hasOwnVersions: true,
  read(text, manifest) {
    const parts = partsOf(text);
    const name = normalised(parts.name);
    const version = parts.version.trim() || undefined;
    const isUrl = version?.startsWith('@');
    return {
      name,
      id: name,
      version,
      asked: isUrl ? undefined : version,
      isFromRegistry: !isUrl && !hasOtherSource(name, manifest),
      variant: parts.marker.replace(/[\s;]/g, '').replaceAll('"', "'") || undefined,
    };
  },
  merge(oldText, givenText) {
    const [old, given] = [partsOf(oldText), partsOf(givenText)];
    return textOf({ ...old, extras: mergedExtras(old.extras, given.extras), version: given.version || old.version });
  },
  withVersion(text, version) {
    const parts = partsOf(text);
    return textOf({ ...parts, version: version === undefined ? '' : moved(parts.version, version) });
  },
};
