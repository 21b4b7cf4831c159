// Moves the comparisons that the version ranges of all ecosystems are made of.

const CLAUSE = /(===?|[<>]=?|[!~]=|~>?|[=^]|)(\s*)(v?\d[\w.*+!-]*)/g;
const WILDCARD = /^[*xX]$/;

function numbersOf(version: string): number[] {
  return (/^v?(?:\d+!)?(\d+(?:\.\d+)*)/.exec(version)?.[1] ?? '0').split('.').map(Number);
}

/** By release numbers alone. */
function compare(a: string, b: string): number {
  const [left, right] = [numbersOf(a), numbersOf(b)];
  const length = Math.max(left.length, right.length);
  return Array.from({ length }, (_, at) => (left[at] ?? 0) - (right[at] ?? 0)).find(Boolean) ?? 0;
}

/** As many parts of `version` as `model` has, and its wildcards. A pre-release stays whole. */
export function shapedLike(model: string, version: string): string {
  const parts = model.split('.');
  if (!/^[\d.]+(post\d+)?$/.test(version) && !parts.some((part) => WILDCARD.test(part))) return version;
  const numbers = numbersOf(version);
  return parts.map((part, at) => (WILDCARD.test(part) ? part : (numbers[at] ?? 0))).join('.');
}

/** An upper bound that admits `version`. `<2.0` becomes the next major version, and `<1.5` the next minor one. */
export function boundAbove(bound: string, version: string, isIncluded: boolean): string {
  if (compare(version, bound) < 0) return bound;
  if (isIncluded) return version;
  const [old, numbers] = [numbersOf(bound), numbersOf(version)];
  const step = Math.max(0, old.findLastIndex(Boolean));
  return old.map((_, at) => (at > step ? 0 : (numbers[at] ?? 0) + (at === step ? 1 : 0))).join('.');
}

/** Starts a range at `version`, keeping its operators and blanks. `isPrefix` tells a clause whose length has a meaning. */
export function movedRange(
  range: string,
  version: string,
  isPrefix: (operator: string, old: string) => boolean,
): string {
  return range.replace(CLAUSE, (clause, operator: string, blanks: string, old: string) => {
    if (operator === '!=') return clause;
    if (operator.startsWith('<')) return operator + blanks + boundAbove(old, version, operator === '<=');
    const isShaped = old.split('.').some((part) => WILDCARD.test(part)) || isPrefix(operator, old);
    return (operator === '>' ? '>=' : operator) + blanks + (isShaped ? shapedLike(old, version) : version);
  });
}
