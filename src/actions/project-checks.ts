// The last checks of an ejected project, whatever its language.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { cannotEject } from '../languages/own-files.js';
import type { Project } from '../languages/recipe.js';
import type { PlanFile } from '../model/plan.js';
import { foldersUpFrom, isInside, realPathOf } from '../util/files.js';
import { positionOf } from '../util/text.js';

/** The folders that the project has to do without. */
export interface Origin {
  base: string;
  store: string;
}

export function requireDistinctNames(files: PlanFile[]): void {
  const byName = new Map<string, PlanFile>();
  const clash = (name: string, ...both: PlanFile[]): Error => {
    const [own] = both.flatMap((file) => ('copy' in file ? [file.copy] : []));
    return cannotEject(`two files of the project would be called ${name}`, `rename ${own ?? "the one in 'files'"}`);
  };
  for (const file of files) {
    const name = path.normalize(file.path);
    const other = byName.get(name);
    if (other) throw clash(name, file, other);
    byName.set(name, file);
  }
  for (const [name, file] of byName) {
    const folder = foldersUpFrom(path.dirname(name)).find((each) => byName.has(each));
    if (folder) throw clash(folder, byName.get(folder) as PlanFile, file);
  }
}

/** `draft` has the project's files. */
export function requireNoWayBack({ files, command }: Project, draft: string, origin: Origin): void {
  const pattern = patternFor(leftBehind(files, origin));
  const hint =
    "use a path that starts from the script's folder, and list a file that is opened by a run under 'inputs'";
  const inCommand = pattern.exec(command)?.[1];
  if (inCommand) throw cannotEject(`the command '${command}' needs ${inCommand}`, hint);
  for (const file of files) {
    const bytes = 'link' in file ? Buffer.from(file.link) : fs.readFileSync(path.join(draft, file.path));
    // Compiled files name their sources for debuggers.
    if (bytes.includes(0)) continue;
    const text = bytes.toString();
    const match = pattern.exec(text);
    if (!match) continue;
    const { line } = positionOf(text, match.index);
    const place = 'copy' in file ? `${file.copy}:${line}` : `the project's ${file.path}`;
    const excerpt = text.split('\n', line).at(-1)?.trim().slice(0, 200);
    throw cannotEject(`${place} has a path into ${match[1]}, which the project must do without: ${excerpt}`, hint);
  }
}

interface LeftBehind {
  /** Nothing in these may be named. */
  whole: string[];
  /** These lead to copied files, and may not be named themselves. */
  above: string[];
}

/** A folder that everything uses, such as /tmp, is not the script's even if the script is there. */
function leftBehind(files: PlanFile[], { base, store }: Origin): LeftBehind {
  const shared = [os.homedir(), os.tmpdir(), '/tmp', '/var/tmp', '/opt', '/usr/bin', '/usr/local/bin'];
  const reals = shared.map((folder) => realPathOf(folder) ?? folder);
  const isShared = (folder: string): boolean => reals.some((each) => isInside(each, folder));
  const copied = files.flatMap((file) => ('copy' in file ? [file.copy] : []));
  const folders = copied.map((file) => (isShared(path.dirname(file)) ? file : path.dirname(file)));
  const all = new Set([store, realPathOf(store) ?? store, ...(isShared(base) ? [] : [base]), ...folders]);
  const whole = [...all].filter((file) => !foldersUpFrom(path.dirname(file)).some((folder) => all.has(folder)));
  const holders = whole.filter((folder) => copied.some((file) => isInside(file, folder)));
  return { whole, above: [...new Set(holders.flatMap(foldersUpFrom))].filter((folder) => !isShared(folder)) };
}

/** Matches such a path from its start, also behind an option or as a URL. */
function patternFor({ whole, above }: LeftBehind): RegExp {
  const spellings = (file: string): string[] =>
    [file, pathToFileURL(file).pathname].map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  const choices = [...whole.flatMap(spellings), ...above.flatMap(spellings).map((text) => `${text}(?!/[\\w.-])`)];
  const start = String.raw`(?<=(?:^|[^\w./-])(?:-[A-Za-z]+|//)?)(?<!\$root")`;
  return new RegExp(`${start}(${choices.join('|')})(?![\\w.-])`);
}
