// The headers and libraries that a script's cgo preamble reads, which `go list` does not name.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, noteInput, readDepfile } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { splitWords } from '../../model/words.js';
import { beside, statOf } from '../../util/files.js';
import { encode } from '../../util/text.js';
import { ask } from './ask.js';
import { type GoPackage, notePath } from './report.js';
import { type Site, scratchOf } from './sites.js';

const VARIABLES = ['CC', 'PKG_CONFIG', 'CGO_CPPFLAGS', 'CGO_CFLAGS', 'CGO_LDFLAGS'] as const;
const SHARED_LIBRARY = process.platform === 'darwin' ? 'dylib' : 'so';

function valuesOf(option: string, flags: string[]): string[] {
  return flags.flatMap((flag, index) => (flag.startsWith(option) ? flag.slice(2) || (flags[index + 1] ?? []) : []));
}

function noteLibraries(flags: string[], folder: string, context: JobContext): void {
  for (const file of flags.map((flag) => beside(folder, flag))) if (statOf(file)?.isFile()) noteInput(file, context);
  const names = valuesOf('-l', flags).flatMap((name) =>
    name.startsWith(':') ? [name.slice(1)] : [`lib${name}.a`, `lib${name}.${SHARED_LIBRARY}`],
  );
  for (const place of valuesOf('-L', flags))
    for (const name of names) notePath(beside(beside(folder, place), name), context);
}

export async function noteCgoInputs(
  main: GoPackage,
  preambles: string[],
  site: Site,
  context: JobContext,
): Promise<void> {
  const go = context.places[Place.tool('go')] as string;
  const values: Record<string, string> = JSON.parse(await ask([go, 'env', '-json', ...VARIABLES], site, context));
  const variable = (name: (typeof VARIABLES)[number]): string[] => splitWords(values[name] ?? '', `Go's ${name}`);
  const flags = [...variable('CGO_CPPFLAGS'), ...(main.CgoCPPFLAGS ?? [])];
  if (main.CgoPkgConfig) {
    const answer = await ask([...variable('PKG_CONFIG'), '--cflags', ...main.CgoPkgConfig], site, context);
    flags.push(...splitWords(answer, 'the output of pkg-config'));
  }
  flags.push(...variable('CGO_CFLAGS'), ...(main.CgoCFLAGS ?? []));

  const source = path.join(scratchOf(context), 'preamble.c');
  const depfile = path.join(scratchOf(context), 'preamble.d');
  const listing = ['-fPIC', '-pthread', '-w', '-MM', '-MF', depfile, source];
  for (const preamble of preambles) {
    fs.writeFileSync(source, encode(`${preamble.replace(/^[ \t]*#cgo[ \t].*/gm, '')}\n`));
    await ask([...variable('CC'), '-I', main.Dir, ...flags, ...listing], site, context);
    readDepfile(depfile, site.folder, context);
  }
  noteLibraries([...variable('CGO_LDFLAGS'), ...(main.CgoLDFLAGS ?? [])], main.Dir, context);
}
