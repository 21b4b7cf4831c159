// npm's `name@range`, and `alias@npm:name@range`.
import type { Spelling } from '../spelling.js';
import { movedRange } from '../version-ranges.js';

const PACKAGE = /^(@?[^@]+)(?:@npm:(@?[^@]+))?(?:@(.*))?$/s;
const ANY = /^(latest|[*xX])?$/;
/** Paths, tarballs, URLs and `user/repository`. */
const ELSEWHERE = /[:/]|^\.|\.(tgz|tar|tar\.gz)$/;

interface Parts {
  id: string;
  real?: string;
  range?: string;
}

function partsOf(text: string): Parts {
  const [, id = '', real, range] = PACKAGE.exec(text.trim()) ?? [];
  return { id, real, range };
}

function textOf({ id, real, range }: Parts): string {
  return [id, real && `npm:${real}`, range].filter(Boolean).join('@');
}

function moved(range: string, version: string): string {
  const isPlain = /^[\s<>=~^]*v?\d/.test(range) && !/\|\||\s-\s/.test(range) && !ELSEWHERE.test(range);
  // `1` and `1.2` stand for every version that starts so.
  const isPrefix = (operator: string, old: string): boolean => /^=?$/.test(operator) && /^v?\d+(\.\d+)?$/.test(old);
  return isPlain ? movedRange(range, version, isPrefix) : `^${version}`;
}

export const npmPackages: Spelling = {
  read(text) {
    const { id, real, range = '' } = partsOf(text);
    const isFromRegistry = !ELSEWHERE.test(range);
    const asked = isFromRegistry && !ANY.test(range) ? range : undefined;
    return { name: real ?? id, id, version: range || undefined, asked, isFromRegistry };
  },
  merge(oldText, givenText) {
    const [old, given] = [partsOf(oldText), partsOf(givenText)];
    if (given.range === undefined && (given.real === undefined || given.real === old.real)) return oldText;
    return given.real || ELSEWHERE.test(given.range ?? '') ? givenText : textOf({ ...old, range: given.range });
  },
  withVersion(text, version) {
    const parts = partsOf(text);
    return textOf({ ...parts, range: version && moved(parts.range ?? '', version) });
  },
};
