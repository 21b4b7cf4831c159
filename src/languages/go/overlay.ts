// Shows Go the script and its `files` as if they were in a folder, without writing there.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { type Goal, testModeOf } from '../../model/settings.js';
import { uniqueName } from '../../util/files.js';
import { scratchOf } from './sites.js';

export interface GoSource {
  /** The script's real path, if it is a whole file. */
  ownPath?: string;
  name: string;
  /** The saved copy has the file's own bytes. */
  isUntouched: boolean;
  hasModules: boolean;
}

/** Go refuses other names, or gives them a meaning (`_x.go`, `x_test.go`). */
const PLAIN_NAME = /^[\p{L}\d][\p{L}\w .+-]*(?<!_test)\.go$/u;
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
function placeScript(source: GoSource, folder: string, usesCgo: boolean, context: JobContext): [string, string] {
  const { job, work, goal, manifest } = context;
  const { ownPath, name } = source;
  const saved = path.join(work, job.source as string);
  const isPlain = PLAIN_NAME.test(name) && !SEPARATOR.test(folder + work) && !(name in manifest.files);
  // Go trims the path of an overlaid file to `a.go`, and that of any other to `./a.go`.
  const isTrimmed = [context.env.GOFLAGS, ...manifest.flags].some((flags) => flags?.includes('-trimpath'));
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

/** Returns the words that end a `go` command which is run in `folder`. */
export function writeOverlay(source: GoSource, folder: string, usesCgo: boolean, context: JobContext): string[] {
  const { manifest, work } = context;
  const [name, text] = placeScript(source, folder, usesCgo, context);
  const files = folder === work ? [] : [...Object.keys(manifest.files), ...(source.hasModules ? ['go.mod'] : [])];
  const replaced = Object.fromEntries(files.map((file) => [path.join(folder, file), path.join(work, file)]));
  const overlay = path.join(scratchOf(context), 'overlay.json');
  fs.writeFileSync(overlay, JSON.stringify({ Replace: { ...replaced, [path.join(folder, name)]: text } }));
  return ['-overlay', overlay, ...[name, ...otherSources(context)].map((file) => `./${file}`)];
}
