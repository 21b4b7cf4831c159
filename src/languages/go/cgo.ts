// The headers and libraries that a cgo package reads, which `go list` does not name.
import fs from 'node:fs';
import path from 'node:path';
import { isUserFile, type JobContext, noteInput } from '../../build/step-api.js';
import { beside, findOnPath, isInside, readText, statOf } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';
import { encode } from '../../util/text.js';
import { type GoEnv, noteVariables } from './environment.js';
import { optionValues, splitFields, toolFlags } from './flags.js';
import { INCLUDE_VARIABLES, includeFolders, preprocess } from './headers.js';
import { goImports } from './imports.js';
import type { Overlay } from './overlay.js';
import { askPkgConfig, type PackageFlags } from './pkg-config.js';
import { type GoPackage, isDownloaded, notePath } from './report.js';
import { type Site, scratchOf } from './sites.js';

const VARIABLES: string[] = [
  ...['CXX', 'FC', 'AR', 'CGO_CXXFLAGS', 'CGO_FFLAGS', 'CPATH', ...INCLUDE_VARIABLES],
  ...['LIBRARY_PATH', 'LD_RUN_PATH', 'COMPILER_PATH', 'GCC_EXEC_PREFIX', 'SDKROOT', 'MACOSX_DEPLOYMENT_TARGET'],
  ...['CPP', 'C', 'CXX', 'F', 'LD'].flatMap((kind) => [`CGO_${kind}FLAGS_ALLOW`, `CGO_${kind}FLAGS_DISALLOW`]),
];
const SHARED_LIBRARY = process.platform === 'darwin' ? 'dylib' : 'so';
/** cgo puts these around each preamble. */
const BEFORE_PREAMBLE = '#include <stddef.h>\n';
const AFTER_PREAMBLE = '#include <errno.h>\n#include <stdlib.h>\n#include <string.h>\n';

/** What is known of a build before it runs. */
export interface Setting {
  site: Site;
  settings: GoEnv;
  flags: string[];
  overlay: Overlay;
}

function noteLibraries(flags: string[], folder: string, context: JobContext): void {
  const words = flags.flatMap((flag) => (flag.startsWith('-Wl,') ? flag.split(',').slice(1) : flag));
  const named = words.map((word) => beside(folder, word.replace(/^(@|-T|--[\w-]+=)/, '')));
  for (const file of named) if (statOf(file)?.isFile() && isUserFile(file, context)) noteInput(file, context);
  const places = [...optionValues('-L', words), ...(context.env.LIBRARY_PATH?.split(':') ?? [])];
  for (const library of optionValues('-l', words)) {
    const names = library.startsWith(':') ? [library.slice(1)] : [`lib${library}.a`, `lib${library}.${SHARED_LIBRARY}`];
    for (const place of places) {
      const files = names.map((name) => beside(beside(folder, place), name));
      for (const file of files) if (isUserFile(file, context)) notePath(file, context);
      // With an archive the search ends, however the program is linked.
      if (statOf(files[0] as string)) break;
    }
  }
}

/** For a link that cannot be observed. The linker gets the flags of all packages together. */
export function noteLink(packageFlags: string[], { site, settings, flags }: Setting, context: JobContext): void {
  const external = optionValues('-extldflags', toolFlags('ldflags', flags)).flatMap(splitFields);
  noteLibraries([...splitFields(settings.CGO_LDFLAGS), ...packageFlags, ...external], site.folder, context);
}

/** Writes each preamble as a C file, and the header that cgo makes of those in files that export a function. */
function writePreambles(each: GoPackage, overlay: Overlay, context: JobContext): string[] {
  const scratch = scratchOf(context);
  let exported = BEFORE_PREAMBLE;
  const sources = (each.CgoFiles ?? []).map((name, index) => {
    const file = path.join(each.Dir, name);
    const code = readText(overlay[file] ?? file) ?? '';
    const comments = goImports(code).flatMap((found) => (found.path === 'C' ? found.comment : []));
    const preamble = `${comments.join('\n').replace(/^[ \t]*#cgo[ \t].*/gm, '')}\n`;
    if (/^\/\/export /m.test(code)) exported += preamble;
    const source = path.join(scratch, `preamble-${index}.c`);
    fs.writeFileSync(source, encode(BEFORE_PREAMBLE + preamble + AFTER_PREAMBLE));
    return source;
  });
  fs.writeFileSync(path.join(scratch, '_cgo_export.h'), encode(exported));
  return sources;
}

/** `seen` changes whenever the package has to be compiled again for a reason that Go's own cache misses. */
export async function readCgoPackage(
  each: GoPackage,
  { site, settings, overlay }: Setting,
  context: JobContext,
): Promise<{ seen: string[]; link: string[] }> {
  noteVariables(VARIABLES, context);
  // A package that is all in `files` has no folder.
  const at: Site = statOf(each.Dir) ? { ...site, folder: each.Dir } : site;
  const configured: PackageFlags = each.CgoPkgConfig
    ? await askPkgConfig(splitFields(settings.PKG_CONFIG), each.CgoPkgConfig, at, context)
    : { compile: [], link: [] };
  const link = [...(each.CgoLDFLAGS ?? []), ...configured.link];
  const shared = [...splitFields(settings.CGO_CPPFLAGS), ...(each.CgoCPPFLAGS ?? []), ...configured.compile];
  const inFolder = (names: string[] = []): string[] =>
    names.map((name) => path.join(each.Dir, name)).map((file) => overlay[file] ?? file);
  const groups = [
    {
      compiler: splitFields(settings.CC),
      own: [...splitFields(settings.CGO_CFLAGS), ...(each.CgoCFLAGS ?? [])],
      sources: [
        ...writePreambles(each, overlay, context),
        ...[each.CFiles, each.MFiles, each.SFiles].flatMap(inFolder),
      ],
    },
    {
      compiler: splitFields(settings.CXX),
      own: [...splitFields(settings.CGO_CXXFLAGS), ...(each.CgoCXXFLAGS ?? [])],
      sources: inFolder(each.CXXFiles),
    },
  ];
  const seen = [...configured.compile, ...configured.link];
  const isOutside = (file: string): boolean => !isInside(file, settings.GOMODCACHE) && isUserFile(file, context);
  for (const { compiler, own, sources } of groups.filter((group) => group.sources.length > 0)) {
    const flags = [...shared, ...own];
    const program = findOnPath(compiler[0] ?? '');
    if (program && isUserFile(program, context)) {
      noteInput(program, context);
      seen.push(String(stampAt(program)));
    }
    // A downloaded module reaches the user's headers only through flags and variables.
    const forced = ['-include', '-imacros', '-iquote'].flatMap((option) => optionValues(option, flags));
    const reached = [...includeFolders(flags, each.Dir, context), ...forced.map((name) => beside(each.Dir, name))];
    if (isDownloaded(each) && !reached.some(isOutside)) continue;
    const words = [...compiler, '-I', each.Dir, ...flags, '-I', scratchOf(context)];
    for (const source of sources)
      seen.push(source.endsWith('.s') ? (readText(source) ?? '') : await preprocess(words, source, at, context));
  }
  return { seen, link };
}
