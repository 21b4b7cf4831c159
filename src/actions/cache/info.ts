// What the cache knows of one script, for `cache info` and `cache get`.
import { dryRun } from '../../build/dry-run.js';
import { launchOf } from '../../build/prepare.js';
import { entryFile, lastUseOf } from '../../cache/entry.js';
import type { LoadedScript } from '../../script/load.js';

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

export async function cacheInfo(loaded: LoadedScript): Promise<CacheInfo> {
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
