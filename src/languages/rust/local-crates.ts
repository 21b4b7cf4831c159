// Path dependencies. Cargo judges them by modification time, so what each was built from is also kept by content.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { JobContext, ReportedInputs } from '../../build/step-api.js';
import {
  captureFile,
  changedSince,
  compareFile,
  type FileState,
  listFiles,
  noInputs,
  noteInput,
  type Pattern,
  readChecked,
  readDepfile,
  writeChecked,
} from '../../build/step-api.js';
import { foldersUpFrom, isInside, namesIn, readText, removeTree } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';

/** A line of `--message-format=json`. */
interface Message {
  reason: string;
  package_id?: string;
  filenames?: string[];
  out_dir?: string;
}

/** One run of rustc or of a build script, for a local package. */
interface Unit {
  /** A file that each run writes anew. */
  witness: string;
  outputs: string[];
  reported: ReportedInputs;
}

interface Ledger {
  stamp?: string;
  inputs: FileState[];
}

/** Adds the local crates' sources to the build's inputs. Returns whether Cargo used one that is out of date. */
export async function auditLocalCrates(messages: Message[], context: JobContext): Promise<boolean> {
  let isStale = false;
  for (const message of messages) {
    const unit = unitOf(message, context);
    if (!unit) continue;
    const { files, patterns, variables } = unit.reported;
    for (const file of files) context.reported.files.add(file);
    for (const name of variables) context.reported.variables.add(name);
    context.reported.patterns.push(...patterns);
    const read = [...files, ...(await listFiles(patterns, path.dirname(context.store))).files];
    if (isCurrent(unit, read, context.startNs)) continue;
    // Cargo makes a missing output again, and then all that depends on it.
    for (const file of unit.outputs) removeTree(file);
    isStale = true;
  }
  return isStale;
}

function isCurrent({ witness }: Unit, read: string[], startNs: bigint): boolean {
  const file = `${witness}.polyrun`;
  const ledger = readChecked<Ledger>(file);
  const stamp = stampAt(witness);
  if (ledger && ledger.stamp === stamp)
    return (
      ledger.inputs.length === read.length && ledger.inputs.every((input) => typeof compareFile(input) !== 'string')
    );
  if (!changedSince(witness, startNs)) return false;
  // With no ledger, the next build makes it again.
  const inputs = read.map((input) => captureFile(input));
  if (!read.some((input) => changedSince(input, startNs))) writeChecked(file, { stamp, inputs });
  return true;
}

function unitOf(
  { reason, package_id: id = '', filenames = [], out_dir }: Message,
  context: JobContext,
): Unit | undefined {
  const url = /path\+(file:[^#)]+)/.exec(id)?.[1];
  if (!url) return undefined;
  const folder = fileURLToPath(url);
  const reported = noInputs();
  const own = { ...context, reported };
  const made = out_dir ? path.dirname(out_dir) : filenames[0];
  const [, profile, kind, name, hash] =
    /^(.*)\/(deps|build)\/([^/]+)-([0-9a-f]{16})(?:[./][^/]*)?$/.exec(made ?? '') ?? [];
  if (!profile || !hash) return undefined;
  const isScript = isInside(folder, context.entry);
  const build = path.join(profile, 'build', `${name}-${hash}`);
  let witness: string;
  if (reason === 'build-script-executed') {
    witness = path.join(build, 'output');
    readBuildOutput(readText(witness) ?? '', isScript ? undefined : folder, reported);
  } else {
    const depfile = kind === 'build' ? namesIn(build).find((each) => each.endsWith('.d')) : undefined;
    witness = depfile
      ? path.join(build, depfile)
      : path.join(profile, 'deps', `${name?.replace(/^lib/, '')}-${hash}.d`);
    if (stampAt(witness) === undefined) return undefined;
    readDepfile(witness, folder, own);
  }
  if (!isScript) {
    for (const manifest of manifestsOf(folder)) noteInput(manifest, context);
    context.reported.patterns.push({ folder, glob: 'build.rs' });
  }
  return { witness, outputs: out_dir ? [witness] : kind === 'build' ? [build] : filenames, reported };
}

/** A package may inherit from the workspace above it. */
function manifestsOf(folder: string): string[] {
  const [own, ...above] = foldersUpFrom(folder).map((each) => path.join(each, 'Cargo.toml')) as [string, ...string[]];
  return [own, ...(readText(own)?.includes('workspace') ? above.filter((file) => stampAt(file)) : [])];
}

/** A build script that names nothing depends on its whole package. */
function readBuildOutput(output: string, folder: string | undefined, { patterns, variables }: ReportedInputs): void {
  const named = [...output.matchAll(/^cargo::?rerun-if-(env-)?changed=(.*)$/gm)];
  for (const [, isVariable, name = ''] of named) {
    if (isVariable && !name.startsWith('POLYRUN_MANIFEST_')) variables.add(name);
    else if (!isVariable && (folder || path.isAbsolute(name))) patterns.push({ folder: folder ?? '/', glob: name });
  }
  if (named.length > 0 || !folder) return;
  const sources = namesIn(folder).filter((name) => !/^(\.|target$|Cargo\.lock$)/.test(name));
  patterns.push(...sources.map((glob): Pattern => ({ folder, glob })));
}
