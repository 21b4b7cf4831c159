// What `go list` says that a build read.
import path from 'node:path';
import { type JobContext, noteInput, noteLookup } from '../../build/step-api.js';
import { foldersUpFrom, isInside, statOf } from '../../util/files.js';

interface GoModule {
  Path: string;
  Main?: boolean;
  /** Missing for a module in a vendor folder. */
  Dir?: string;
  GoMod?: string;
  Replace?: { Version?: string };
}

export interface GoPackage {
  Dir: string;
  Name: string;
  ImportPath: string;
  Imports?: string[];
  Standard?: boolean;
  DepOnly?: boolean;
  EmbedPatterns?: string[];
  TestEmbedPatterns?: string[];
  XTestEmbedPatterns?: string[];
  EmbedFiles?: string[];
  Module?: GoModule;
  CFiles?: string[];
  CXXFiles?: string[];
  MFiles?: string[];
  FFiles?: string[];
  HFiles?: string[];
  SFiles?: string[];
  SwigFiles?: string[];
  SwigCXXFiles?: string[];
  CgoFiles?: string[];
  CgoCPPFLAGS?: string[];
  CgoCFLAGS?: string[];
  CgoCXXFLAGS?: string[];
  CgoLDFLAGS?: string[];
  CgoPkgConfig?: string[];
}

const OTHER_SYSTEMS: string[] = ['linux', 'darwin', 'windows', 'freebsd', 'netbsd', 'openbsd', 'plan9', 'js', 'wasip1']
  .filter((system) => system !== process.platform)
  .map((system) => `*_${system}`);
/** Go passes over the other files by their names alone. A header counts where it is included. */
const PACKAGE_FILES: string[] = [
  `!(${['[_.]*', '*_test', ...OTHER_SYSTEMS].join('|')}).go`,
  '[^_.]*.{c,s,S,sx,cc,cpp,cxx,m,f,F,for,f90,swig,swigcxx,syso}',
];

/** Makes an input of a file whether or not it exists. Says whether it does. */
export function notePath(file: string, context: JobContext): boolean {
  const isFile = statOf(file)?.isFile() ?? false;
  if (isFile) noteInput(file, context);
  else noteLookup(file, context);
  return isFile;
}

/** The sources in a package's folder, and those that appear there. */
export function noteSources(folder: string, { reported }: JobContext): void {
  for (const glob of PACKAGE_FILES) reported.patterns.push({ folder, glob });
}

export function isDownloaded({ Module: module }: GoPackage): boolean {
  return Boolean(module?.Dir && !module.Main && (!module.Replace || module.Replace.Version));
}

/** A go.mod in `folder`, or above it and below `root`, would take it out of its module. */
function noteNestedModules(folder: string, root: string, context: JobContext): void {
  const between = foldersUpFrom(folder).filter((each) => each !== root && isInside(each, root));
  for (const each of between) noteLookup(path.join(each, 'go.mod'), context);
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
    if (each.Standard || isDownloaded(each) || isInside(folder, context.work)) continue;
    const ofTests = each.DepOnly ? [] : [each.TestEmbedPatterns, each.XTestEmbedPatterns];
    const embedded = [each.EmbedPatterns, ...ofTests].flatMap((patterns) => patterns ?? []).flatMap(embeddedGlobs);
    for (const glob of embedded) context.reported.patterns.push({ folder, glob });
    for (const name of each.EmbedFiles ?? []) noteNestedModules(path.join(folder, path.dirname(name)), folder, context);
    if (each.DepOnly) noteSources(folder, context);
    if (each.DepOnly && module?.Dir) noteNestedModules(folder, module.Dir, context);
    if (module?.GoMod) notePath(path.resolve(context.plan.base, module.GoMod), context);
  }
}
