// Compares the versions that a script has with the newest.
import { recipeNamed } from '../languages/registry.js';
import type { Spelled } from '../languages/spelling.js';
import type { Options } from '../model/settings.js';
import { findFile } from '../script/find.js';
import { compareVersions } from '../util/versions.js';
import { listOf } from './dependencies/list.js';
import { askNewest } from './dependencies/newest.js';
import { type Resolved, resolveDependencies } from './lock.js';

export interface PackageVersions {
  script: string;
  /** The section's number, in a tag-line file. */
  section: number | null;
  name: string;
  asked: string | null;
  used: string | null;
  newest: string | null;
  outdated: boolean;
}

/** A script may have several versions of one package, under other names. */
function versionFor({ asked = '' }: Spelled, versions: string[]): string | undefined {
  const [major, minor] = asked.match(/\d+/g) ?? [];
  const starting = (start: string): string | undefined => versions.find((version) => version.startsWith(start));
  return starting(`${major}.${minor}.`) ?? starting(`${major}.`) ?? versions.toSorted(compareVersions).at(-1);
}

async function packagesIn({ request, folder = '' }: Resolved, options: Options): Promise<PackageVersions[]> {
  const { script, plan, settings, manifest } = request;
  const versions = await recipeNamed(plan.language ?? '')?.versions?.();
  if (!versions) return [];
  const { entries, spelling } = await listOf(script, { ...options, lang: plan.language });
  const packages = [...entries, ...settings.deps.map((text) => spelling.read(text, manifest))];
  const names = packages.flatMap(({ name, isFromRegistry }) => (isFromRegistry ? name : []));
  const newestOf = names.length > 0 ? await askNewest(request, names, folder) : {};
  return packages.map((each) => {
    const used = versionFor(each, versions.inStage(folder, each.name, script)) ?? null;
    const newest = (each.isFromRegistry && newestOf[each.name]) || null;
    return {
      script: script.invoked,
      section: script.section?.number ?? null,
      name: each.name,
      asked: (each.isFromRegistry ? each.asked : each.version) ?? null,
      used,
      newest,
      outdated: used !== null && newest !== null && compareVersions(newest, used) > 0,
    };
  });
}

/** Installs the dependencies if the cache lacks them, since only that shows which are used. */
export async function outdated(words: string[], options: Options): Promise<PackageVersions[]> {
  const rows: PackageVersions[] = [];
  for (const word of words) {
    for (const resolved of await resolveDependencies(findFile(word).script, options, 'resolve'))
      rows.push(...(await packagesIn(resolved, options)));
  }
  return rows;
}
