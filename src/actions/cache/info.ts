// What the cache knows of one script, for `cache info` and `cache get`.
import path from 'node:path';
import { dryRun } from '../../build/dry-run.js';
import { launchOf } from '../../build/prepare.js';
import { containerNames } from '../../cache/containers.js';
import { entryFile, lastUseOf } from '../../cache/entry.js';
import { lastingEntry } from '../../cache/lasting.js';
import { PolyrunError, usageError } from '../../model/errors.js';
import type { Options } from '../../model/settings.js';
import { quote } from '../../util/shell.js';
import { suggest } from '../../util/suggest.js';
import { requestForWord } from '../request.js';

export const CACHE_INFO_NAMES = [
  'script',
  'language',
  'built',
  'key',
  'build_dir',
  'setup_dir',
  'program',
  'size',
  'built_at',
  'last_used',
] as const;
export type CacheInfo = Record<string, string | number | boolean | null>;

export async function cacheInfo(word: string, options: Options): Promise<CacheInfo> {
  const loaded = await requestForWord(word, options);
  const { keyed, result } = await dryRun(loaded);
  const launch = result && launchOf(keyed, result);
  return {
    script: loaded.script.path,
    language: loaded.plan.language ?? null,
    built: result !== undefined,
    key: keyed.stage ? null : keyed.key,
    build_dir: result ? entryFile.work(result.entry) : null,
    setup_dir: launch?.env.POLYRUN_SETUP_DIR ?? null,
    program: launch?.program ?? null,
    size: result?.seal.bytes ?? null,
    built_at: result ? new Date(result.seal.builtAt).toISOString() : null,
    last_used: result ? new Date(lastUseOf(result.entry)).toISOString() : null,
  } satisfies Record<(typeof CACHE_INFO_NAMES)[number], unknown>;
}

export async function cacheValue(name: string, word: string, options: Options): Promise<CacheInfo[string]> {
  if (!CACHE_INFO_NAMES.some((each) => each === name))
    throw usageError(`unknown name '${name}'`, suggest(name, CACHE_INFO_NAMES, 'names'));
  const info = await cacheInfo(word, options);
  const value = info[name] ?? null;
  if (value !== null) return value;
  const hint = info.built ? undefined : `it is not built; run: polyrun build ${quote(word)}, with the same options`;
  throw new PolyrunError(`${word} has no ${name}`, { hint });
}

/** Where a script is built, whether or not it has been, and the image and volume of its container. */
export async function buildPlace(
  word: string,
  options: Options,
): Promise<{ folder?: string; image?: string; volume?: string }> {
  const request = await requestForWord(word, options);
  const { store, plan, script } = request;
  const { lasting, steps } = plan.build;
  const step = steps.find((each) => each.kind === 'container');
  const { image, volume } = step ? containerNames(store, { ...step, owner: script.path }) : {};
  if (lasting) {
    const folder = path.join(entryFile.work(lastingEntry(store, lasting.name)), path.basename(script.path));
    return { folder, image, volume };
  }
  const { result } = await dryRun(request);
  return { folder: result && entryFile.work(result.entry), image, volume };
}
