// What `go list` says that a build read.
import type { JobContext } from '../../build/step-api.js';
import { beside, readText } from '../../util/files.js';

interface GoPackage {
  Dir: string;
  Standard?: boolean;
  DepOnly?: boolean;
  EmbedPatterns?: string[];
  Module?: { Main?: boolean; GoMod?: string; Replace?: { Version?: string } };
}

/** The output of `go list -deps -json`: objects one after another, each closed in column 0. */
export function readGoList(file: string, context: JobContext): void {
  const packages: GoPackage[] = JSON.parse(
    `[${(readText(beside(context.work, file)) ?? '').replace(/^}\n(?={)/gm, '},')}]`,
  );
  const { patterns } = context.reported;
  for (const { Dir: folder, Standard, DepOnly, EmbedPatterns = [], Module: module } of packages) {
    const isDownloaded = module && !module.Main && (!module.Replace || module.Replace.Version);
    if (Standard || isDownloaded) continue;
    if (DepOnly) patterns.push({ folder, glob: '*.{go,c,h,s,S,cc,cpp,hpp,syso}' });
    for (const pattern of EmbedPatterns.map((each) => each.replace(/^all:/, ''))) {
      patterns.push({ folder, glob: pattern });
      if (/[*?[]/.test(pattern)) patterns.push({ folder, glob: `${pattern}/**` });
    }
    if (module?.GoMod)
      for (const name of [module.GoMod, module.GoMod.replace(/mod$/, 'sum')]) patterns.push({ folder, glob: name });
  }
}
