// What a build tells `eject` of how the program's files are read.
import type { ModuleFormat } from './runtime/program.js';
import type { Sources } from './runtime/sources.js';
import type { Survey } from './survey.js';

export interface Findings {
  format: ModuleFormat;
  /** Node alone would run the program as the hooks do. */
  isPlain: boolean;
  /** The formats of the files whose extensions leave that open. */
  openFormats: ModuleFormat[];
  /** Each module that uses a name of CommonJS, which only the hooks give it. */
  freeNames: { file: string; name: string }[];
  /** A typed file that has other compiler options than the script. */
  oddFile?: string;
}

export function findingsOf({ format, isPlain, files }: Survey, sources: Sources): Findings {
  const loaded = files.map((file) => ({ file, ...sources.load(file) }));
  const open = loaded.filter(({ file }) => !/^\.[cm]/.test(sources.extensionOf(file)));
  const [usual, ...others] = files.filter((file) => sources.isTyped(file));
  const settingsOf = (file: string): string => {
    const options: Record<string, unknown> = { ...sources.tsconfigOf(file)?.compilerOptions };
    return JSON.stringify(
      Object.entries(options)
        .filter(([key]) => /^(jsx|experimentalDecorators|useDefine)/.test(key))
        .sort(),
    );
  };
  const isOdd = (file: string): boolean =>
    sources.tsconfigOf(file) !== undefined && settingsOf(file) !== settingsOf(usual as string);
  return {
    format,
    isPlain,
    openFormats: [...new Set(open.map((each) => each.format))],
    freeNames: loaded.flatMap(({ file, freeNames }) => freeNames.map((name) => ({ file, name }))),
    oddFile: others.find(isOdd),
  };
}
