// Adds, replaces or removes one value of a manifest, in the format that the script already uses.
import { errorAt, type KeyPath } from '../../model/errors.js';
import type { Manifest, ManifestSource } from '../../model/manifest.js';
import { linesOf, withContent } from './block.js';
import { changeShortForm } from './cargo-deps.js';
import { editGorun } from './gorun.js';
import { editJBang } from './jbang.js';
import { splice } from './spans.js';
import { insertToml, nodeAt, removeToml, updateToml } from './toml.js';
import { appendYaml, removeYaml, replaceYaml } from './yaml.js';

/** Without `before` the value is added, and without `after` it is removed. */
export interface Edit {
  /** `['deps', index]`, or a key of a Cargo manifest. */
  key: KeyPath;
  before?: unknown;
  after?: unknown;
}

/** `text` has the file's own line ends, and so has the result. */
export function editManifest(text: string, manifest: Manifest, edit: Edit): string {
  const [index, after] = [Number(edit.key[1]), edit.after as string | undefined];
  if (manifest.jbang) return editJBang(text, index, after);
  if (manifest.gorun) return editGorun(text, index, after);
  const written = manifest.written as ManifestSource;
  const content = written.lines.map((line) => `${line.text}\n`).join('');
  if (manifest.format === 'cargo-deps') {
    const lines = linesOf(text);
    const toml = updateToml(content, edit.key, edit.before, edit.after);
    return lines.with(written.first - 1, changeShortForm(lines[written.first - 1] as string, written, toml)).join('');
  }
  requireOwnLines(text, written);
  return withContent(text, written, editorOf(manifest)(content, edit));
}

/** rust-script lets the end of a comment close its fence, even on the last line of TOML. */
function requireOwnLines(text: string, { first, lines }: ManifestSource): void {
  const last = lines.at(-1);
  const line = first + lines.length;
  if (!last?.text.trim() || !linesOf(text)[line - 1]?.includes('*/', last.cut + last.text.length)) return;
  throw errorAt({ line, column: 1 }, 'the cargo block is not closed', "end it with '```' on a line of its own");
}

function editorOf({ cargo, format, written }: Manifest): (content: string, edit: Edit) => string {
  if (cargo) return editCargo;
  if (format === 'pep-723') return editPep723;
  return written?.syntax === 'yaml' ? editYamlBlock : editTomlBlock;
}

function editYamlBlock(content: string, { key, before, after }: Edit): string {
  if (before === undefined) return appendYaml(content, 'deps', after as string);
  if (after === undefined) return removeYaml(content, 'deps', Number(key[1]));
  return replaceYaml(content, 'deps', Number(key[1]), after as string);
}

function editTomlBlock(content: string, { key, before, after }: Edit): string {
  if (!nodeAt(content, ['deps'])) return insertToml(content, ['deps'], [after]);
  const changed = updateToml(content, key, before, after);
  if (after !== undefined) return changed;
  // The key goes with its last item if it stands where it would have been added.
  const without = removeToml(changed, ['deps']);
  return insertToml(without, ['deps'], []) === changed ? without : changed;
}

/** As uv leaves it: a list that was empty gets a line for each item, and one that becomes empty is `[]`. */
function editPep723(content: string, edit: Edit): string {
  const key = ['dependencies'];
  const list = nodeAt(content, key);
  if (!list) return editPep723(insertToml(content, key, []), edit);
  const opened = content.slice(...list.range) === '[]' ? splice(content, list.range, '[\n]') : content;
  const item = [...key, Number(edit.key[1])];
  const changed = updateToml(opened, item, edit.before, edit.after);
  const { range } = nodeAt(changed, key) as typeof list;
  return changed.slice(...range) === '[\n]' ? splice(changed, range, '[]') : changed;
}

function editCargo(content: string, { key, before, after }: Edit): string {
  const changed = updateToml(content, key, before, after);
  // An empty header that is set apart, or is all that there is, is taken to be the author's.
  return after === undefined && key[0] === 'dependencies' ? changed.replace(/(?<=.\n)\[dependencies]\n$/, '') : changed;
}
