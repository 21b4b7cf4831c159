// pkg-config's `name >= version`.
import type { Spelling } from '../spelling.js';
import { movedRange } from '../version-ranges.js';

function partsOf(text: string): [name: string, range: string] {
  const at = text.search(/\s*[<>=]|$/);
  return [text.slice(0, at), text.slice(at)];
}

export const libraryNames: Spelling = {
  read(text) {
    const [name, range] = partsOf(text);
    const version = range.trim() || undefined;
    return { name, id: name, version, asked: version, isFromRegistry: false };
  },
  merge: (old, given) => (partsOf(given)[1] ? given : old),
  withVersion(text, version) {
    const [name, range] = partsOf(text);
    if (version === undefined) return name;
    return name + (range ? movedRange(range, version, () => false) : ` >= ${version}`);
  },
};
