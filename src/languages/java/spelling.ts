// Maven's `group:artifact:version:classifier@type`.
import type { Spelling } from '../spelling.js';
import { boundAbove } from '../version-ranges.js';

function partsOf(text: string): string[] {
  return text.replace(/@.*/, '').split(':');
}

function replaceVersion(text: string, version: string | undefined): string {
  const type = /@.*/.exec(text)?.[0] ?? '';
  const [group, artifact, , classifier] = partsOf(text);
  // A classifier can only follow a version.
  return [group, artifact, version ?? (classifier && 'RELEASE'), classifier].filter(Boolean).join(':') + type;
}

function moved(range: string, version: string): string {
  if (/^\[[^,]*\]$/.test(range)) return `[${version}]`;
  const [, upper, close] = /,([^,]*)([)\]])$/.exec(range) ?? [];
  if (upper === undefined) return version;
  return `[${version},${upper && boundAbove(upper, version, close === ']')}${close}`;
}

export const coordinates: Spelling = {
  read(text, { jbang }) {
    const [group, artifact, written, variant] = partsOf(text);
    const version = written || undefined;
    const name = `${group}:${artifact}`;
    const asked = /^(RELEASE|LATEST|latest)$/.test(version ?? '') ? undefined : version;
    // A version that a property gives is changed there.
    return { name, id: name, version, asked, isFromRegistry: !jbang?.computedDeps.includes(text), variant };
  },
  merge(old, given) {
    const version = partsOf(given)[2];
    return version ? replaceVersion(old, version) : old;
  },
  withVersion: (text, version) => replaceVersion(text, version && moved(partsOf(text)[2] ?? '', version)),
};
