// The one place where options become settings.
import type { Manifest } from '../../model/manifest.js';
import type { Options, Settings, ShebangOptions } from '../../model/settings.js';
import { isSwitchedOn, rebuildFromEnvironment } from './environment.js';

function union(...lists: (readonly string[] | undefined)[]): readonly string[] {
  return Object.freeze([...new Set(lists.flatMap((list) => list ?? []))]);
}

/** What the caller gave wins over the shebang and the environment. A shebang cannot force a build or make it verbose. */
export function mergeSettings(given: Options, shebang: ShebangOptions, manifest: Manifest): Settings {
  const isScriptisto = manifest.scriptisto !== undefined;
  return Object.freeze({
    lang: given.lang ?? shebang.lang,
    deps: union(shebang.deps, given.deps, manifest.jbang?.otherDeps),
    features: union(shebang.features, given.features),
    toolchain: given.toolchain ?? shebang.toolchain,
    debug: Boolean(given.debug || shebang.debug),
    offline: Boolean(given.offline || shebang.offline),
    rebuild: given.rebuild ?? rebuildFromEnvironment(isScriptisto),
    verbose: given.verbose || isSwitchedOn('POLYRUN_VERBOSE'),
    showsOutput:
      given.showsOutput || shebang.showsOutput || (isScriptisto && process.env.SCRIPTISTO_BUILD_LOGS !== undefined),
    base: given.base ?? shebang.base,
    wrapper: Object.freeze(given.wrapper ?? shebang.wrapper ?? []),
    ownTarget: given.ownTarget ?? shebang.ownTarget ?? false,
    profile: shebang.profile,
    cargoConfig: Object.freeze(shebang.cargoConfig ?? []),
    packageFolder: given.packageFolder ?? shebang.packageFolder,
    env: Object.freeze({ ...given.env, ...shebang.env }),
    interpreter: shebang.interpreter,
  });
}
