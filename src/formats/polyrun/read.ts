// The `--- polyrun` (YAML) and `+++ polyrun` (TOML) block.
import { errorAt } from '../../model/errors.js';
import { emptyManifest, type Manifest } from '../../model/manifest.js';
import { Excerpt, type ExcerptLine } from '../excerpt.js';
import { findMarker, type ManifestMatch } from '../markers.js';
import { withPositions } from '../shape.js';
import { polyrunKeys } from './keys.js';

/** Wider than the real fence, so that a near miss is an error and not a plain comment. */
const OPENING = /(?:---|\+\+\+)[ \t]{0,20}polyrun[ \t]*$/i;

export interface Block {
  syntax: 'yaml' | 'toml';
  prefix: string;
  excerpt: Excerpt;
  /** The line of the closing fence. */
  last: number;
}

function findBlock(lines: string[], from = 0): Block | undefined {
  const marker = findMarker(lines, OPENING, from);
  if (!marker) return undefined;
  const { prefix, line, column } = marker;
  const fence = marker.text.slice(0, 3);
  if (!/^...[ \t]+polyrun$/.test(marker.text)) {
    throw errorAt(marker, `'${marker.text}' is not an opening fence`, `did you mean '${fence} polyrun'?`);
  }
  const closing = prefix + fence;
  const body: ExcerptLine[] = [];
  for (let index = line; index < lines.length; index++) {
    const text = lines[index] as string;
    if (text.trimEnd() === closing) {
      const excerpt = new Excerpt(body, { line, column });
      return { syntax: fence === '---' ? 'yaml' : 'toml', prefix, excerpt, last: index + 1 };
    }
    if (!text.startsWith(prefix) && text.trimEnd() !== prefix.trimEnd()) {
      if (!lines.slice(index).some((later) => later.trimEnd().endsWith(fence))) break;
      const hint = `start it with '${prefix}', or close the block above it with '${closing}'`;
      throw errorAt(
        { line: index + 1, column: 1 },
        `this line of the polyrun block (opened on line ${line}) lacks its prefix`,
        hint,
      );
    }
    body.push({ text: text.slice(prefix.length), line: index + 1, cut: prefix.length });
  }
  throw errorAt({ line, column }, 'the polyrun block is not closed', `end it with the line '${closing}'`);
}

export function findPolyrunBlock(lines: string[], from = 0): ManifestMatch<Manifest> | undefined {
  const block = findBlock(lines, from);
  return (
    block && {
      name: 'a polyrun block',
      position: block.excerpt.opening,
      last: block.last,
      isBare: block.prefix.trim() === '',
      schema: polyrunKeys.schema,
      read: () => readBlock(block),
    }
  );
}

async function readBlock({ syntax, prefix, excerpt, last }: Block): Promise<Manifest> {
  const document =
    syntax === 'yaml' ? (await import('../yaml.js')).readYaml(excerpt) : (await import('../toml.js')).readToml(excerpt);
  const {
    'build-env': buildEnv = [],
    'trusted-deps': trustedDeps,
    ...keys
  } = await withPositions(document, () => polyrunKeys.read(document.value ?? {}, []));
  const bareLines = prefix.trim() === '' ? { first: excerpt.opening.line, last } : undefined;
  return {
    ...emptyManifest('polyrun'),
    ...keys,
    buildEnv,
    trustedDeps,
    bareLines,
    written: { syntax, prefix, lines: excerpt.lines, first: excerpt.opening.line, last },
    locate: document.locate,
  };
}
