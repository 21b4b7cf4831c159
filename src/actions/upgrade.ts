// Moves a script's manifest and lock to the newest versions.
import { PolyrunError } from '../model/errors.js';
import type { Goal, Options } from '../model/settings.js';
import { findFile } from '../script/find.js';
import { compareVersions } from '../util/versions.js';
import { type Entry, type List, listOf } from './dependencies/list.js';
import { newestFor, withVersion } from './dependencies/newest.js';
import { entriesNamed } from './dependencies/removing.js';
import { save } from './dependencies/save.js';

export interface Upgrade {
  /** The entry as it was written, and as it is. */
  before: string;
  after: string;
  /** What the script now runs with. */
  versions: string[];
}

function chosenEntries(list: List, specs: string[]): Entry[] {
  if (specs.length === 0) return list.entries.filter((entry) => entry.isFromRegistry);
  const named = [...new Set(specs.flatMap((spec) => entriesNamed(list, spec)))];
  const other = named.find((entry) => !entry.isFromRegistry);
  if (!other) return named;
  throw new PolyrunError(`${other.name} does not come from a registry, so it has no newest version`, {
    hint: "change its entry, or move a Git branch's pin with 'polyrun lock --force'",
  });
}

/** As it is with a prerelease, or a commit after the last release. */
function isAhead({ asked = '' }: Entry, newest: string): boolean {
  const floors = asked
    .split(/\|\||,\s*(?=[<>=!~^])/)
    .map((clause) => /^\s*[[(=>~^]*\s*(v?\d[\w.+-]*)/.exec(clause)?.[1]);
  return floors.some((floor) => floor !== undefined && compareVersions(floor, newest) > 0);
}

/** Without `specs`, all packages move, and so do those that they need. An entry without a version gets none. */
export async function upgrade(word: string, specs: string[], options: Options): Promise<Upgrade[]> {
  const original = await listOf(findFile(word).script, options);
  const chosen = chosenEntries(original, specs);
  if (original.entries.length === 0) return [];
  let list = original;
  for (const [index, version] of (await newestFor(original, chosen)).entries()) {
    const entry = chosen[index] as Entry;
    if (version === undefined || entry.asked === undefined || isAhead(entry, version)) continue;
    list = await withVersion(list, entry, version);
  }
  const locked: Goal = specs.length === 0 ? 'lock-afresh' : { upgrade: chosen.map(({ name }) => name) };
  const [resolved] = await save(original.script, list, { locked, unlocked: 'afresh' });
  const versions = await list.recipe.versions?.();
  return chosen.map((entry) => ({
    before: entry.text,
    after: (list.entries[original.entries.indexOf(entry)] as Entry).text,
    versions: versions?.inStage(resolved?.folder ?? '', entry.name, list.script) ?? [],
  }));
}
