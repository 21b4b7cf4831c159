// Cargo reports a bad manifest value against the Cargo.toml that polyrun wrote. This leads it back to the script.
import type { KeyPath, PolyrunError } from '../../model/errors.js';
import { locateError } from '../../model/locate.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { isTable } from '../../util/table.js';

/** polyrun's manifests are in a job's `work` folder. */
const GENERATED = /[^\n`]*\/work\/(?:\.package\/)?Cargo\.toml/.source;
const HEADING = new RegExp(`^error: failed to parse manifest at \`${GENERATED}\`\n+Caused by:\n +`, 'm');
/** The place, the quoted line, and the marks under it. */
const EXCERPT = new RegExp(`^ +--> ${GENERATED}:\\d+:\\d+\n +\\|\n *\\d+ [|/] (.*)\n(?:[ \\d]+\\|.*\n)*`, 'm');
/** The fault is in another package's manifest. */
const ELSEWHERE = /failed to load (manifest|source) for/;
const BAD_EDITION = /^error: (argument for `--edition`|edition \w+ is unstable)/m;

interface Entry {
  key: KeyPath;
  value: unknown;
}

export async function explainRustFailure(error: PolyrunError, { script, manifest }: ParsedScript): Promise<void> {
  const { details } = error;
  const output = details.output ?? '';
  const excerpt = EXCERPT.exec(output);
  const isInManifest = excerpt || HEADING.test(output) || BAD_EDITION.test(output);
  if (isInManifest && !ELSEWHERE.test(output)) {
    const message = output.replace(HEADING, 'error: ').replace(EXCERPT, '');
    const key = culprit(entriesOf(manifest.cargo, []), message, excerpt?.[1]);
    if (key) Object.assign(details, { output: message, key, onName: false, file: undefined, position: undefined });
    await locateError(error, script, manifest);
  }
  const line = manifest.unreadManifestLine;
  if (line !== undefined)
    details.hint ??= `Cargo does not read the manifest in the comment on line ${line}; move it between '---' lines under the shebang`;
}

/** Every table, value and item of a list. A manifest's depth is limited when it is read. */
function entriesOf(value: unknown, key: KeyPath): Entry[] {
  const parts = Array.isArray(value) ? [...value.entries()] : isTable(value) ? Object.entries(value) : [];
  return parts.flatMap(([name, part]) => [{ key: [...key, name], value: part }, ...entriesOf(part, [...key, name])]);
}

/** The first entry that has most in common with the names in Cargo's message and with the line that it quotes. */
function culprit(entries: Entry[], message: string, quoted = ''): KeyPath | undefined {
  const named = [...message.matchAll(/`([^`\n]*)`|'([^'\n]*)'|\((\S+)\)|\b(edition) /g)].map((match) =>
    match.slice(1).join(''),
  );
  const written = [...quoted.matchAll(/"([^"]*)"|[\w-]+/g)].map(([word, text]) => text ?? word);
  const words = new Set(
    quoted ? written : named.flatMap((name) => [name, name.replace(/^--/, ''), ...name.split('.')]),
  );
  let best: { key?: KeyPath; score: number } = { score: 0 };
  for (const { key, value } of entries) {
    const parts = [...key, ...(typeof value === 'object' ? [] : [String(value)])];
    const score = parts.filter((part) => typeof part === 'string' && words.has(part)).length;
    if (score > best.score) best = { key, score };
  }
  return best.key;
}
