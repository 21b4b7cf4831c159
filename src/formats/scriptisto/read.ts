// The `scriptisto-begin` block: YAML, cut out at the column of its marker.
import { errorAt, errorAtKey } from '../../model/errors.js';
import { enforceLimit } from '../../model/limits.js';
import { emptyManifest, type Manifest, type ManifestWarning, type Scriptisto } from '../../model/manifest.js';
import type { Position } from '../../util/text.js';
import { decode, encode, hasStrayBytes } from '../../util/text.js';
import { Excerpt, type ExcerptLine } from '../excerpt.js';
import { findMarker, type ManifestMatch } from '../markers.js';
import {
  content,
  filledWord,
  innerPath,
  listOf,
  record,
  refine,
  required,
  type Shape,
  withPositions,
  word,
} from '../shape.js';

const BEGIN = 'scriptisto-begin';
const END = 'scriptisto-end';
const ALONE = new RegExp(`${BEGIN}[ \\t]*$`);

interface Block {
  opening: Position;
  body: ExcerptLine[];
  isClosed: boolean;
  /** A line whose prefix ends inside a character. */
  miscut?: Position;
}

function blockAt(lines: string[], index: number): Block {
  const column = (lines[index] as string).indexOf(BEGIN);
  const width = encode((lines[index] as string).slice(0, column)).length;
  const block: Block = { opening: { line: index + 1, column: column + 1 }, body: [], isClosed: false };
  for (let at = index + 1; at < lines.length && !block.isClosed; at++) {
    const whole = lines[at] as string;
    const isAscii = Buffer.byteLength(whole.slice(0, width)) <= width;
    const text = isAscii ? whole.slice(width) : decode(encode(whole).subarray(width)).text;
    if (hasStrayBytes(text) && !hasStrayBytes(whole)) block.miscut ??= { line: at + 1, column: 1 };
    block.isClosed = text.startsWith(END);
    if (!block.isClosed) block.body.push({ text, line: at + 1, cut: whole.length - text.length });
  }
  return block;
}

/** In a script that is meant for scriptisto a marker may have other text beside it, unless it is plainly prose. */
export function findScriptisto(lines: string[], isMeant: boolean): ManifestMatch<Manifest>[] {
  const blocks: Block[] = [];
  const lastEnd = lines.findLastIndex((line) => line.includes(END));
  let doubtful: number | undefined;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] as string;
    if (!line.includes(BEGIN)) continue;
    const isAlone = findMarker([line], ALONE) !== undefined;
    if (!isAlone && !isMeant) continue;
    doubtful ??= index;
    const block = isAlone || index < lastEnd ? blockAt(lines, index) : undefined;
    if (!block || (!isAlone && (!block.isClosed || block.body.some(({ text }) => text.includes(BEGIN))))) continue;
    blocks.push(block);
    index += block.body.length + 1;
  }
  if (blocks.length === 0 && doubtful !== undefined) blocks.push(blockAt(lines, doubtful));
  const [first] = blocks;
  if (!first) return [];
  const last = first.opening.line + first.body.length + 1;
  return [{ name: 'a scriptisto block', position: first.opening, last, read: () => read(blocks, first.opening) }];
}

/** scriptisto passes over unknown keys, so here they are warnings and not errors. */
function keysOf(warnings: ManifestWarning[]): Shape<Scriptisto> {
  const file = required(record({ path: refine(filledWord, innerPath), content }, warnings), 'path', 'content');
  const truth = refine(word, (value, key) => {
    if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
    throw errorAtKey(key, `'${key.at(-1)}' must be true or false`);
  });
  const fields = {
    script_src: refine(filledWord, innerPath),
    replace_shebang_with: content,
    files: refine(listOf(file), (files, key) => {
      enforceLimit('files', files.length, { key, onName: true });
      return files;
    }),
    build_once_cmd: word,
    build_cmd: word,
    build_in_script_dir: truth,
    target_bin: filledWord,
    target_interpreter: word,
    extra_src_paths: listOf(filledWord),
    docker_build: record({ dockerfile: content, src_mount_dir: filledWord, extra_args: listOf(word) }, warnings),
  };
  return required(record(fields, warnings), 'script_src');
}

async function read(blocks: Block[], opening: Position): Promise<Manifest> {
  const miscut = blocks.find((block) => block.miscut)?.miscut;
  if (miscut)
    throw errorAt(miscut, "the block's prefix ends inside a character of this line", `line it up with '${BEGIN}'`);
  const excerpt = new Excerpt(
    blocks.flatMap((block) => block.body),
    opening,
    '',
  );
  const document = (await import('../yaml.js')).readYaml(excerpt);
  const warnings: ManifestWarning[] = [];
  const scriptisto = await withPositions(document, () => keysOf(warnings).read(document.value ?? {}, []));
  return { ...emptyManifest('scriptisto'), runner: 'scriptisto', scriptisto, warnings, locate: document.locate };
}
