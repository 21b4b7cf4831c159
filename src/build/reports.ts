// Turns what a tool says that it read into the job's inputs.
import fs from 'node:fs';
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { PolyrunError } from '../model/errors.js';
import { Place, type Report } from '../model/plan.js';
import { parseDepfile } from '../util/depfile.js';
import { beside, isInside, readText, realPathOf } from '../util/files.js';
import type { JobContext } from './context.js';

interface GoPackage {
  Dir: string;
  Standard?: boolean;
  DepOnly?: boolean;
  EmbedPatterns?: string[];
  Module?: { Main?: boolean; GoMod?: string; Replace?: { Version?: string } };
}

export function readReport(report: Report, cwd: string, context: JobContext): void {
  const file = beside(context.work, report.file);
  if (report.format === 'java-classes') readJavaClasses(file, context);
  else if (report.format === 'go-list') readGoList(file, context);
  else if (report.format === 'folder') noteInput(beside(readText(file)?.trim() ?? '', report.name as string), context);
  else readDepfile(file, cwd, context);
}

/** Notes a file that the build read, unless it is one of the cache's own. */
export function noteInput(file: string, { entry, store, reported }: JobContext): void {
  const real = realPathOf(file);
  if (real && isInside(real, realPathOf(store) ?? store)) return;
  const mirror = entryFile.mirror(entry);
  reported.files.add(isInside(file, mirror) ? file.slice(mirror.length) : file);
}

export function readDepfile(file: string, cwd: string, context: JobContext): void {
  const depfile = parseDepfile(readText(file) ?? '');
  // Unknown inputs could mean old code later, so this is no quiet "none".
  if (!depfile)
    throw new PolyrunError(`${context.label} failed: the compiler did not list what it read in ${path.basename(file)}`);
  for (const name of depfile.files) {
    // rustc leaves `$$` and `\#` as they are, so a name that does not exist may be one of those.
    const spellings = [name, name.replaceAll('$', '$$$$')].map((spelling) => beside(cwd, spelling));
    noteInput(spellings.find((spelling) => fs.existsSync(spelling)) ?? (spellings[0] as string), context);
  }
  for (const name of depfile.variables) context.reported.variables.add(name);
}

/** javac lists nothing, but each source that it pulled in leaves a class file of the same name. */
function readJavaClasses(folder: string, context: JobContext): void {
  const own = new Set(context.job.files.map((file) => path.basename(file.path)));
  for (const name of fs.readdirSync(folder, { recursive: true }) as string[]) {
    const source = beside(context.places[Place.base] as string, name.replace(/\.class$/, '.java'));
    if (name.endsWith('.class') && !own.has(path.basename(source)) && fs.existsSync(source)) noteInput(source, context);
  }
}

/** The output of `go list -deps -json`: objects one after another, each closed in column 0. */
function readGoList(file: string, context: JobContext): void {
  const packages: GoPackage[] = JSON.parse(`[${(readText(file) ?? '').replace(/^}\n(?={)/gm, '},')}]`);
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
