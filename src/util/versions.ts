// Orders version numbers in the way that npm, Cargo, Go, Maven and PyPI have in common.

const PRERELEASE =
  /(?:^|[^a-z])(?:alpha|beta|milestone|rc|cr|pre|preview|dev|snapshot|ea|next|canary|[abm](?=[.-]?\d))(?![a-z])|^-\d+[.-]|^-0$/i;

function partsOf(version: string): { numbers: number[]; rest: string } {
  const [, numbers = '', rest = ''] = /^v?([\d.]*\d)?([^+]*)/.exec(version) ?? [];
  return { numbers: numbers.split('.').map(Number), rest };
}

/** What follows the numbers, as `-jre` or `rc1`. */
export function suffixOf(version: string): string {
  return partsOf(version).rest;
}

export function isPrerelease(version: string): boolean {
  return PRERELEASE.test(suffixOf(version));
}

export function compareVersions(one: string, other: string): number {
  const [a, b] = [partsOf(one), partsOf(other)];
  for (let index = 0; index < Math.max(a.numbers.length, b.numbers.length); index++) {
    const difference = (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return (
    Number(isPrerelease(other)) - Number(isPrerelease(one)) || a.rest.localeCompare(b.rest, 'en', { numeric: true })
  );
}
