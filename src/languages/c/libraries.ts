// Libraries that are already installed, as pkg-config knows them.
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, job, languageStep, Place, type Stage } from '../../model/plan.js';
import { blameFor, dependenciesOf, type Ecosystem } from '../dependencies.js';

const VARIABLES: string[] = [
  ...['PKG_CONFIG_PATH', 'PKG_CONFIG_LIBDIR', 'PKG_CONFIG_SYSROOT_DIR', 'PKG_CONFIG_DISABLE_UNINSTALLED'],
  // These decide which folders are left out of the answer, as ones that the compiler searches anyway.
  ...['PKG_CONFIG_ALLOW_SYSTEM_CFLAGS', 'PKG_CONFIG_ALLOW_SYSTEM_LIBS'],
  ...['PKG_CONFIG_SYSTEM_INCLUDE_PATH', 'PKG_CONFIG_SYSTEM_LIBRARY_PATH'],
  ...['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'],
];

export const pkgConfig: Ecosystem = {
  nameOf({ text, fail }) {
    const name = /^(\w[\w.+-]*)(\s*([<>]=?|=)\s*[\w.-]+)?$/.exec(text)?.[1];
    if (name === undefined) throw fail('is not a pkg-config name', "write it as 'zlib' or 'zlib >= 1.2'");
    return name;
  },
  pinsIn: () => ({}),
};

export function librariesOf(parsed: ParsedScript): string[] {
  return dependenciesOf(parsed).map(({ text }) => text.replace(/\s*([<>]=?|=)\s*/, ' $1 '));
}

/** Leaves the files `cflags` and `libs`, which a compiler reads through `@`. */
export function librariesStage(parsed: ParsedScript): Stage {
  const dependencies = dependenciesOf(parsed);
  const tool = Place.tool('pkg-config');
  const flags = ['cflags', 'libs'].map((kind) =>
    command([tool, `--${kind}`, '--print-errors', ...librariesOf(parsed)], { stdout: kind }),
  );
  return {
    name: 'deps',
    blame: blameFor(dependencies, pkgConfig),
    job: job({
      tools: [
        {
          name: 'pkg-config',
          commands: ['pkg-config', 'pkgconf'],
          install: "pkg-config: 'apt install pkg-config'",
          role: 'not-in-result',
        },
      ],
      steps: [...flags, languageStep('pc-files', dependencies.map(pkgConfig.nameOf))],
      buildEnv: VARIABLES,
    }),
  };
}
