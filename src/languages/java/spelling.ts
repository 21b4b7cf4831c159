// Maven's `group:artifact:version:classifier`.
import type { Spelling } from '../spelling.js';
import { boundAbove } from '../version-ranges.js';

function replaceVersion(text: string, version: string | undefined): string {
  const [group, artifact, , classifier] = text.split(':');
  // A classifier can only follow a version.
  return [group, artifact, version ?? (classifier && 'RELEASE'), classifier].filter(Boolean).join(':');
}

function moved(range: string, version: string): string {
  if (/^\[[^,]*\]$/.test(range)) return `[${version}]`;
  const [, upper, close] = /,([^,]*)([)\]])$/.exec(range) ?? [];
  if (upper === undefined) return version;
  return `[${version},${upper && boundAbove(upper, version, close === ']')}${close}`;
}

export const coordinates: Spelling = {
  read(text) {
    const [group, artifact, version, variant] = text.split(':');
    const name = `${group}:${artifact}`;
    const asked = /^(RELEASE|LATEST|latest)$/.test(version ?? '') ? undefined : version;
    return { name, id: name, version, asked, isFromRegistry: true, variant };
  },
  merge(old, given) {
    const version = given.split(':')[2];
    return version === undefined ? old : replaceVersion(old, version);
  },
  withVersion: (text, version) => replaceVersion(text, version && moved(text.split(':')[2] ?? '', version)),
};
