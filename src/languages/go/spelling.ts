// Go's `path@version`.
import type { Spelling } from '../spelling.js';

export const modulePaths: Spelling = {
  read(text) {
    const [name = '', version] = text.split('@');
    return { name, id: name, version, asked: version === 'latest' ? undefined : version, isFromRegistry: true };
  },
  merge: (old, given) => (given.includes('@') ? given : old),
  withVersion: (text, version) =>
    text.replace(/@.*|$/, version === undefined ? '' : `@${version.replace(/^(?=\d)/, 'v')}`),
};
