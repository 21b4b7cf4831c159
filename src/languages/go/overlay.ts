// Shows Go the script and its `files` as if they were in a folder, without writing there.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, noteInput } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { type Goal, testModeOf } from '../../model/settings.js';
import { uniqueName } from '../../util/files.js';
import { flagValues } from './flags.js';
import { scratchOf } from './sites.js';

/** For each path, the file that holds its text. An empty name hides it. */
export type Overlay = Record<string, string>;

export interface GoSource {
  /** The script's real path, if it is a whole file. */
  ownPath?: string;
  name: string;
  /** The saved copy has the file's own bytes. */
  isUntouched: boolean;
  hasModules: boolean;
}

/** Go refuses other names, or gives them a meaning (`_x.go`, `x_test.go`). */
export const PLAIN_NAME = /^[\p{L}\d][\p{L}\w .+-]*(?<!_test)\.go$/u;
/** These separate the paths that Go has its compiler rewrite. */
const SEPARATOR = /;|=>/;

/** Named on the command line it is built anywhere, but its suffix keeps it out of the folder's own package. */
export function standInName(goal: Goal): string {
  return testModeOf(goal) ? 'polyrun_plan9_test.go' : 'polyrun_plan9.go';
}

/** The `files` that are part of the script's package. */
export function otherSources({ manifest }: JobContext): string[] {
  return Object.keys(manifest.files).filter((file) => /^[^/]+\.go$/.test(file));
}

/** The script's name in `folder`, and the file that holds its text. */
function placeScript(
  source: GoSource,
  folder: string,
  usesCgo: boolean,
  flags: string[],
  context: JobContext,
): [string, string] {
  const { job, work, goal, manifest } = context;
  const { ownPath, name } = source;
  const saved = path.join(work, job.source as string);
  const isPlain = PLAIN_NAME.test(name) && !SEPARATOR.test(folder + work) && !(name in manifest.files);
  // Go trims the path of an overlaid file to `a.go`, and that of any other to `./a.go`.
  const isTrimmed = flags.some((flag) => flag.includes('-trimpath'));
  const needsCopy = !source.isUntouched || usesCgo || isTrimmed || testModeOf(goal);
  if (!needsCopy && isPlain && ownPath === path.join(folder, name)) return [name, saved];

  const shown = ownPath ?? (folder === work ? name : path.join(folder, name));
  const text = fs.readFileSync(saved, 'latin1').replace(/^\xef\xbb\xbf/, '');
  // Go's own cache does not notice a change of these headers and libraries, but it does notice a comment.
  const tail = usesCgo ? `\n// ${uniqueName()}\n` : '';
  const copy = path.join(scratchOf(context), 'main.go');
  fs.writeFileSync(copy, `//line ${shown.replace(/[\n\r]/g, ' ')}:1:1\n`);
  fs.appendFileSync(copy, text + tail, 'latin1');
  return [standInName(goal), copy];
}

/** The user's own `-overlay`, which Go would drop for polyrun's. */
function readOverlay(name: string, context: JobContext): Overlay {
  const { manifest, plan, work } = context;
  const locate = (file: string): string =>
    path.resolve(path.normalize(file) in manifest.files ? work : plan.base, file);
  noteInput(locate(name), context);
  let entries: [string, string][];
  try {
    const given: Overlay = JSON.parse(fs.readFileSync(locate(name), 'utf8')).Replace ?? {};
    entries = Object.entries(given).map(([file, text]) => [path.resolve(plan.base, file), text && locate(text)]);
  } catch (error) {
    throw new PolyrunError(`cannot read the overlay ${name}: ${(error as Error).message}`);
  }
  for (const [, text] of entries) if (text) noteInput(text, context);
  return Object.fromEntries(entries);
}

/** Returns the file's path. */
export function saveOverlay(overlay: Overlay, context: JobContext): string {
  const file = path.join(scratchOf(context), 'overlay.json');
  fs.writeFileSync(file, JSON.stringify({ Replace: overlay }));
  return file;
}

/** `sources` are the words that end a `go` command which is run in `folder`. */
export function writeOverlay(
  source: GoSource,
  folder: string,
  usesCgo: boolean,
  flags: string[],
  context: JobContext,
): { overlay: Overlay; sources: string[] } {
  const { manifest, work } = context;
  const [name, text] = placeScript(source, folder, usesCgo, flags, context);
  const files = folder === work ? [] : [...Object.keys(manifest.files), ...(source.hasModules ? ['go.mod'] : [])];
  const replaced = Object.fromEntries(files.map((file) => [path.join(folder, file), path.join(work, file)]));
  const given = flagValues('overlay', flags).at(-1);
  const overlay = { [path.join(folder, name)]: text, ...(given ? readOverlay(given, context) : {}), ...replaced };
  const names = [name, ...otherSources(context)].map((file) => `./${file}`);
  return { overlay, sources: ['-overlay', saveOverlay(overlay, context), ...names] };
}
