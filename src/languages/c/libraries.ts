// Libraries that are already installed, as pkg-config knows them.
import type { JobContext } from '../../build/step-api.js';
import { noteInput } from '../../build/step-api.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, job, languageStep, Place, type Stage } from '../../model/plan.js';
import { beside, readText } from '../../util/files.js';
import { blameFor, dependenciesOf, type Ecosystem } from '../dependencies.js';

/** Takes the folder that pkg-config names for a library. */
const PC_FOLDER = 'folder';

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
  const places = dependencies
    .map(pkgConfig.nameOf)
    .flatMap((name) => [
      command([tool, '--variable=pcfiledir', name], { stdout: PC_FOLDER }),
      languageStep('pc-file', name),
    ]);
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
      steps: [...flags, ...places],
      buildEnv: ['PKG_CONFIG_PATH', 'PKG_CONFIG_LIBDIR', 'PKG_CONFIG_SYSROOT_DIR'],
    }),
  };
}

export function notePcFile(library: string, context: JobContext): void {
  const folder = readText(beside(context.work, PC_FOLDER))?.trim() ?? '';
  noteInput(beside(folder, `${library}.pc`), context);
}
