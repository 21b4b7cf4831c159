// Finds in Cargo's messages each run of rustc or of a build script, in either layout of the build folder.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { PolyrunError } from '../../model/errors.js';
import { isInside, namesIn, realPathOf, statOf } from '../../util/files.js';

/** A line of `--message-format=json`. */
export interface Message {
  reason: string;
  package_id?: string;
  target?: { kind: string[] };
  filenames?: string[];
  out_dir?: string;
  linked_libs?: string[];
  linked_paths?: string[];
}

export interface Unit {
  message: Message;
  /** Of a local package. One from a registry or from git has none. */
  folder?: string;
  /** It belongs to the package that polyrun wrote for the script. */
  isOwn: boolean;
  isBuildScriptRun: boolean;
  /** A file that each run writes anew: rustc's dep-info, or what a build script printed. */
  witness: string;
  /** Without these, Cargo does the work again, and then all that depends on it. */
  outputs: string[];
}

/** Leaves out the script's own crate, which is always compiled, and the compiling of packages that never change. */
export function unitOf(message: Message, entry: string): Unit | undefined {
  const url = /path\+(file:[^#)]+)/.exec(message.package_id ?? '')?.[1];
  const folder = url === undefined ? undefined : fileURLToPath(url);
  const isOwn = folder !== undefined && [entry, realPathOf(entry) ?? entry].some((each) => isInside(folder, each));
  const isBuildScriptRun = message.reason === 'build-script-executed';
  const isBuildScript = message.target?.kind.includes('custom-build') === true;
  if (!isBuildScriptRun && message.reason !== 'compiler-artifact') return undefined;
  if (!/(path|registry|sparse|git)\+/.test(message.package_id ?? '')) throw unknownForm(message);
  if (!isBuildScriptRun && (folder === undefined || (isOwn && !isBuildScript))) return undefined;
  const files = isBuildScriptRun
    ? filesOfRun(message)
    : isBuildScript
      ? filesOfProgram(message)
      : filesOfCrate(message);
  if (!files) throw unknownForm(message);
  return { message, folder, isOwn, isBuildScriptRun, ...files };
}

export function unknownForm({ package_id: id }: Message): PolyrunError {
  return new PolyrunError(`cannot tell what Cargo built ${id} from: its build folder has an unknown layout`, {
    hint: 'upgrade polyrun, or pick an older Rust with --toolchain',
  });
}

type Files = Pick<Unit, 'witness' | 'outputs'>;

function filesOfRun({ out_dir: folder }: Message): Files | undefined {
  if (folder === undefined) return undefined;
  const witness = ['output', 'run/stdout'].map((name) => path.join(folder, '..', name)).find(statOf);
  return witness === undefined ? undefined : { witness, outputs: [witness, folder] };
}

/** In both layouts a build script is compiled in a folder of its own. */
function filesOfProgram({ filenames: [program] = [] }: Message): Files | undefined {
  if (program === undefined) return undefined;
  const folder = path.dirname(program);
  const [depInfo, ...others] = namesIn(folder).filter((name) => name.endsWith('.d'));
  if (depInfo === undefined || others.length > 0) return undefined;
  return { witness: path.join(folder, depInfo), outputs: [folder] };
}

function filesOfCrate({ filenames = [] }: Message): Files | undefined {
  for (const file of filenames) {
    const { dir, name, base } = path.parse(file);
    // A dynamic library is named by its link in the folder above `deps`.
    for (const folder of [dir, path.join(dir, 'deps')]) {
      const witness = path.join(folder, `${name.replace(/^lib/, '')}.d`);
      if (statOf(witness)) return { witness, outputs: [...filenames, path.join(folder, base)] };
    }
  }
  return undefined;
}
