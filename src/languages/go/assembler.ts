// The files that Go's own assembler includes. It names none, but takes nothing other than a string after `#include`.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { beside, readText } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';
import type { Setting } from './cgo.js';
import { optionValues, toolFlags } from './flags.js';
import { type GoPackage, notePath } from './report.js';

/** It also matches in comments and in branches that are not taken, which only adds inputs. */
const INCLUDE = /#\s*include(?:\s|\/\*.*?\*\/)*"([^"\n]+)"/g;

/** Returns a text for each included file that Go's own cache does not know of. */
export function readAssembly(each: GoPackage, { flags, overlay }: Setting, context: JobContext): string[] {
  const given = optionValues('-I', toolFlags('asmflags', flags));
  const folders = [each.Dir, ...given.map((folder) => beside(each.Dir, folder))];
  const known = [...(each.SFiles ?? []), ...(each.HFiles ?? [])].map((name) => path.join(each.Dir, name));
  const files = new Set((each.SFiles ?? []).map((name) => path.join(each.Dir, name)));
  const seen: string[] = [];
  for (const file of files) {
    const text = readText(overlay[file] ?? file) ?? '';
    if (!known.includes(file)) seen.push(`${file} ${stampAt(file)} ${text}`);
    for (const [, name = ''] of text.matchAll(INCLUDE)) {
      const found = folders.map((folder) => beside(folder, name)).find((candidate) => notePath(candidate, context));
      if (found) files.add(found);
    }
  }
  return seen;
}
