// What `go list` says that a build read.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { isInside, statOf } from '../../util/files.js';

interface GoModule {
  Main?: boolean;
  /** Missing for a module in a vendor folder. */
  Dir?: string;
  GoMod?: string;
  Replace?: { Version?: string };
}

export interface GoPackage {
  Dir: string;
  Standard?: boolean;
  DepOnly?: boolean;
  EmbedPatterns?: string[];
  TestEmbedPatterns?: string[];
  XTestEmbedPatterns?: string[];
  Module?: GoModule;
  CgoFiles?: string[];
  CgoCPPFLAGS?: string[];
  CgoCFLAGS?: string[];
  CgoLDFLAGS?: string[];
  CgoPkgConfig?: string[];
}

const PACKAGE_FILES = '*.{go,c,h,s,S,sx,cc,cpp,cxx,hh,hpp,hxx,m,f,F,f90,syso}';

/** Makes an input of a file whether or not it exists. Says whether it does. */
export function notePath(file: string, { reported, store }: JobContext): boolean {
  if (!isInside(file, store)) reported.patterns.push({ folder: path.dirname(file), glob: path.basename(file) });
  return statOf(file)?.isFile() ?? false;
}

export function noteModule(goMod: string, context: JobContext): void {
  for (const file of [goMod, goMod.replace(/mod$/, 'sum')]) notePath(file, context);
}

function embeddedGlobs(pattern: string): string[] {
  const glob = pattern.replace(/^all:/, '');
  if (!/[*?[\\]/.test(glob)) return [glob];
  // These are plain characters to Go.
  const escaped = glob.replace(/\\.|[(){}|!+@]/g, (text) => (text.length > 1 ? text : `\\${text}`));
  return [escaped, `${escaped}/**`];
}

export function notePackages(packages: GoPackage[], context: JobContext): void {
  for (const each of packages) {
    const { Dir: folder, Module: module } = each;
    const isDownloaded = module?.Dir && !module.Main && (!module.Replace || module.Replace.Version);
    if (each.Standard || isDownloaded || isInside(folder, context.work)) continue;
    const ofTests = each.DepOnly ? [] : [each.TestEmbedPatterns, each.XTestEmbedPatterns];
    const embedded = [each.EmbedPatterns, ...ofTests].flatMap((patterns) => patterns ?? []).flatMap(embeddedGlobs);
    for (const glob of each.DepOnly ? [PACKAGE_FILES, ...embedded] : embedded)
      context.reported.patterns.push({ folder, glob });
    if (module?.GoMod) noteModule(module.GoMod, context);
  }
}
