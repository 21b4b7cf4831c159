// Moves entries to the newest versions that their package manager would take.
import { isDeepStrictEqual } from 'node:util';
import type { BuildRequest } from '../../build/context.js';
import { prepareStage } from '../../build/prepare.js';
import { entryFile } from '../../cache/entry.js';
import { type NewestVersions, newestIn, newestStage, type Versions } from '../../languages/versions.js';
import { PolyrunError } from '../../model/errors.js';
import type { Stage } from '../../model/plan.js';
import type { Goal } from '../../model/settings.js';
import { removeTree } from '../../util/files.js';
import { compareVersions } from '../../util/versions.js';
import { hasLock, resolveDependencies } from '../lock.js';
import { requestFor } from '../request.js';
import { type Entry, edited, type List, withEntry } from './list.js';

/** `installed` is the folder of the finished stage, if there is one. */
export async function askNewest(request: BuildRequest, names: string[], installed?: string): Promise<NewestVersions> {
  const { plan, progress } = request;
  const query = { language: plan.language as string, names: [...new Set(names)], installed };
  const stage = plan.stages.find(({ name }) => name === 'deps') as Stage;
  try {
    const entry = await prepareStage(request, newestStage(stage, query), true);
    const newest = newestIn(entryFile.work(entry));
    removeTree(entry);
    return newest;
  } finally {
    progress.end();
  }
}

/** Every entry keeps its key. */
export async function withVersion(list: List, { key }: Entry, version: string | undefined): Promise<List> {
  const entry = list.entries.find((each) => isDeepStrictEqual(each.key, key)) as Entry;
  return withEntry(list, entry, list.spelling.withVersion(entry.text, version));
}

/** Where a lock has a version for each Python, only the lowest is one that all of them can have. */
async function resolvedOpenly(original: List, entries: Entry[], versions: Versions): Promise<NewestVersions> {
  let list = original;
  for (const entry of entries) list = await withVersion(list, entry, undefined);
  const { script, options } = list;
  const names = entries.map(({ name }) => name);
  const goal: Goal = { upgrade: names, seeksNewest: true };
  const [resolved] = await resolveDependencies(script, options, goal).catch(async (error) => {
    // A script without a lock has to suit this machine only.
    if (!(error instanceof PolyrunError) || (await hasLock(script, options))) throw error;
    return resolveDependencies(script, options, 'resolve');
  });
  const lowest = (name: string): string[] =>
    versions
      .inStage(resolved?.folder ?? '', name, script)
      .sort(compareVersions)
      .slice(0, 1);
  return Object.fromEntries(names.flatMap((name) => lowest(name).map((version) => [name, version])));
}

/** Of entries of one name under different markers, each has a newest version of its own. */
async function resolvedAlone(original: List, entry: Entry, versions: Versions): Promise<string | undefined> {
  let list = original;
  const others = list.entries.filter((each) => each.name === entry.name && each !== entry);
  for (const { key, value } of others.toReversed()) list = await edited(list, { key, before: value });
  const kept = list.entries.filter(({ name }) => name === entry.name);
  return (await resolvedOpenly(list, kept, versions))[entry.name];
}

/** For each of `entries`, which must be the list's own. */
export async function newestFor(list: List, entries: Entry[]): Promise<(string | undefined)[]> {
  const versions = await list.recipe.versions?.();
  if (!versions || entries.length === 0) return [];
  if (!versions.resolvesTogether) {
    const request = await requestFor(list.script, list.options, 'lock');
    const newest = await askNewest(
      request,
      entries.map(({ name }) => name),
    );
    return entries.map(({ name }) => newest[name]);
  }
  const together = await resolvedOpenly(list, entries, versions);
  const found: (string | undefined)[] = [];
  for (const entry of entries) {
    const isSplit =
      list.spelling.hasOwnVersions && list.entries.some((each) => each.name === entry.name && each !== entry);
    found.push(isSplit ? await resolvedAlone(list, entry, versions) : together[entry.name]);
  }
  return found;
}
