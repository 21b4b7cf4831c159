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
  described,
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
  const { schema } = keysOf([]);
  return [
    { name: 'a scriptisto block', position: first.opening, last, schema, read: () => read(blocks, first.opening) },
  ];
}

/** scriptisto passes over unknown keys, so here they are warnings and not errors. */
function keysOf(warnings: ManifestWarning[]): Shape<Scriptisto> {
  const file = required(record({ path: refine(filledWord, innerPath), content }, warnings), 'path', 'content');
  const truth = refine(word, (value, key) => {
    if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
    throw errorAtKey(key, `'${key.at(-1)}' must be true or false`);
  });
  const files = refine(listOf(file), (each, key) => {
    enforceLimit('files', each.length, { key, onName: true });
    return each;
  });
  const docker = record({ dockerfile: content, src_mount_dir: filledWord, extra_args: listOf(word) }, warnings);
  const fields = {
    script_src: described('The name under which the script is saved in its folder.', refine(filledWord, innerPath)),
    replace_shebang_with: described('What the saved copy has in place of the shebang.', content),
    files: described("More files to write, each with a 'path' and a 'content'.", files),
    build_once_cmd: described('A shell command that is run again only when this block changes.', word),
    build_cmd: described('The shell command that builds the script.', word),
    build_in_script_dir: described("Runs 'build_cmd' in the folder that the script lies in.", truth),
    target_bin: described('The file to run. Default: ./script.', filledWord),
    target_interpreter: described("The command that is given 'target_bin'.", word),
    extra_src_paths: described('More files and folders that the build reads.', listOf(filledWord)),
    docker_build: described("Runs 'build_cmd' in a container.", docker),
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
