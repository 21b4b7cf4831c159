// Builds with C or assembly in them. Go's own cache knows only the files in a package's folder.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { type Access, type JobContext, noteAccesses, noteLookup, observeProcess } from '../../build/step-api.js';
import { isInside, uniqueName } from '../../util/files.js';
import { failureOf } from './ask.js';
import { readAssembly } from './assembler.js';
import { noteLink, readCgoPackage, type Setting } from './cgo.js';
import type { GoEnv } from './environment.js';
import { saveOverlay } from './overlay.js';
import { type GoPackage, isDownloaded } from './report.js';
import { scratchOf } from './sites.js';

/** What the C compiler's assembler reads is seen only while it runs. */
const ASSEMBLER_READS = /\.(incbin|include)\b/;

interface Native {
  /** The packages' flags for the linker. */
  link: string[];
  /** Variables for the build. */
  env: Record<string, string>;
  /** Folders of packages whose inputs only an observed build can tell. */
  unknown: string[];
}

function hashOf(texts: string[]): string {
  const hash = createHash('sha256');
  for (const text of texts) hash.update(`${text}\0`);
  return hash.digest('hex');
}

/** Notes what the packages read, and adds a comment to each that makes Go compile it again when that has changed. */
async function preparePackages(packages: GoPackage[], setting: Setting, context: JobContext): Promise<Native> {
  const native: Native = { link: [], env: {}, unknown: [] };
  const ofDownloaded: string[] = [];
  for (const [index, each] of packages.entries()) {
    let seen: string[] = [];
    const failure = await failureOf(async () => {
      const read = each.CgoFiles && (await readCgoPackage(each, setting, context));
      seen = read ? read.seen : readAssembly(each, setting, context);
      native.link.push(...(read?.link ?? []));
    });
    const hasOtherLanguages = each.FFiles ?? each.SwigFiles ?? each.SwigCXXFiles;
    const isUnknown = failure || hasOtherLanguages || seen.some((text) => ASSEMBLER_READS.test(text));
    if (isDownloaded(each)) {
      ofDownloaded.push(...seen);
      continue;
    }
    if (isUnknown) native.unknown.push(each.Dir);
    // The script's own package gets a new comment in every build.
    if (!each.DepOnly || (seen.length === 0 && !isUnknown)) continue;
    const file = path.join(scratchOf(context), `inputs-${index}.go`);
    fs.writeFileSync(file, `package ${each.Name}\n\n// ${isUnknown ? uniqueName() : hashOf(seen)}\n`);
    setting.overlay[path.join(each.Dir, 'polyrun_inputs.go')] = file;
  }
  saveOverlay(setting.overlay, context);
  // Go allows no overlay in its module cache.
  if (ofDownloaded.length > 0)
    native.env.CGO_CPPFLAGS = `${setting.settings.CGO_CPPFLAGS} -DPOLYRUN_INPUTS_${hashOf(ofDownloaded)}`;
  return native;
}

/** Leaves out what `go` itself does: it lists folders and looks at each file there, and `go list` says which count. */
function isOfTools({ operation, path: file, found }: Access, settings: GoEnv): boolean {
  const folders = [settings.GOROOT, settings.GOCACHE, settings.GOMODCACHE, settings.GOTELEMETRYDIR];
  if (folders.some((folder) => folder && isInside(file, folder))) return false;
  if (operation === 'list' || (operation === 'stat' && found !== 'absent')) return false;
  return !/\.go$|\/go\.(mod|sum|work|work\.sum)$/.test(file);
}

/** `packages` are those with C or assembly. */
export async function compileNative(
  words: string[],
  packages: GoPackage[],
  setting: Setting,
  context: JobContext,
): Promise<void> {
  const { site, settings } = setting;
  const { link, env, unknown } = await preparePackages(packages, setting, context);
  const options = { cwd: site.folder, env: { ...site.env, ...env } };
  const { accesses, failure } = await observeProcess(context, words, options);
  const ofTools = (accesses ?? []).filter((access) => isOfTools(access, settings));
  noteAccesses(ofTools, context);
  if (!context.reported.observation?.isObserved) {
    noteLink(link, setting, context);
    // A lookup that does not hold makes the build serve this run alone.
    for (const folder of unknown) noteLookup(folder, context, 'absent');
  }
  if (failure) throw failure;
}
