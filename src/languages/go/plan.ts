import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, PROGRAM, runNative, type Tool } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { testModeOf } from '../../model/settings.js';
import { hasDependencies } from '../dependencies.js';
import { lockedPins } from '../lock-file.js';
import type { RecipePlan } from '../recipe.js';
import { jobWithSource } from '../source.js';
import type { GoBuild } from './build.js';
import { homeForBuild, homeVariables } from './home.js';
import { goImports } from './imports.js';
import { standInName } from './overlay.js';

/** A program that is about to run here is never built for another platform. */
const THIS_PLATFORM = { GOOS: '', GOARCH: '' };
/** The flags that decide which files a build reads. */
const SELECTING_FLAG = /^--?((tags|mod|modfile)=|(race|msan|asan)(=|$))/;
const SELECTING_OPTION = /^--?(tags|mod|modfile)$/;

/** The file's text with its own line ends, if Go would accept it as it is. */
function untouchedText({ script, code }: ParsedScript): string | undefined {
  if (code !== script.text || script.section) return undefined;
  const text = script.bytes.toString();
  return Buffer.from(text).equals(script.bytes) ? text : undefined;
}

function commandsOf({ settings, goal, manifest }: ParsedScript, shared: string[]): Pick<GoBuild, 'compile' | 'list'> {
  const go = Place.tool('go');
  const isTest = testModeOf(goal) !== undefined;
  const verb = isTest ? ['test', '-c', '-vet=off'] : ['build'];
  const level = settings.debug ? ['-gcflags=all=-N -l'] : [];
  const selecting = manifest.flags.filter(
    (flag, index, all) =>
      SELECTING_FLAG.test(flag) || SELECTING_OPTION.test(flag) || SELECTING_OPTION.test(all[index - 1] ?? ''),
  );
  return {
    compile: [go, ...verb, ...shared, ...level, ...manifest.flags, '-o', inBuild(PROGRAM)],
    list: [go, 'list', '-deps', '-json', ...(isTest ? ['-test'] : []), ...shared, ...selecting],
  };
}

export async function goPlan(parsed: ParsedScript, tool: Tool): Promise<RecipePlan> {
  const { script, code, goal, env } = parsed;
  const gorun = parsed.manifest.gorun && (await import('./gorun.js'));
  const isEmbedded = parsed.manifest.gorun?.['go.mod'] !== undefined;
  const modules = isEmbedded || hasDependencies(parsed) ? await import('./modules.js') : undefined;
  // Go may add what a module's other packages need, at the versions that the module itself names.
  const moduleFlags = modules
    ? [isEmbedded && gorun?.isPinned(parsed) ? '-mod=readonly' : '-mod=mod', `-modfile=${inBuild('go.mod')}`]
    : [];
  const copies = (modules?.MODULE_FILES ?? []).map((file) => ({ path: file, copy: `${Place.stage('deps')}/${file}` }));
  const home = homeForBuild(env, modules !== undefined);
  const stages = [...home.stages];
  if (modules) {
    const imports = goImports(code).map((each) => each.path);
    const stageEnv = { GOWORK: 'off', ...THIS_PLATFORM, ...homeVariables(env, Place.build) };
    const stageOf = gorun && isEmbedded ? gorun.gorunStage : modules.modulesStage;
    stages.push(stageOf(parsed, imports, tool, stageEnv));
  }
  const name = realNameOf(script);
  const isFile = script.stamp !== undefined && !script.section;
  const untouched = untouchedText(parsed);
  // The C compiler's messages have the stand-in's name, and are rewritten because the saved copy has it too.
  const source = parsed.savedAs ?? standInName(goal);
  const build: GoBuild = {
    ...commandsOf(parsed, ['-buildvcs=false', ...moduleFlags]),
    ownPath: isFile ? script.path : undefined,
    name,
    isUntouched: untouched !== undefined,
    hasModules: modules !== undefined,
  };
  return {
    stages,
    build: jobWithSource(source, untouched ?? code, {
      files: copies,
      steps: [
        languageStep('go-build', build, [...build.compile, name]),
        ...(lockedPins({ stages }) ? [languageStep('go-verify', {})] : []),
      ],
      alsoCalled: name.replace(/[\n\r]/g, ' '),
      tools: [tool],
      env: { ...gorun?.gorunEnv(parsed), ...THIS_PLATFORM, ...home.env },
      located: script.snippet === undefined,
      outputs: [],
    }),
    run: runNative(PROGRAM, goal === 'bench' ? ['-test.run=^$', '-test.bench=.'] : []),
  };
}
