// A set of packages whose install scripts npm did not run. Many work without, and npm only warns, so the set is
// kept. But each build that uses it says so, and it is made again when npm or its settings change.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, noteInput } from '../../../build/step-api.js';
import { Place } from '../../../model/plan.js';
import { readText, realPathOf } from '../../../util/files.js';
import { writeError } from '../../../util/terminal.js';
import type { Settings } from './client.js';
import { trustHint } from './trust.js';

export const BLOCKED_FILE = 'polyrun-blocked.json';

interface Blocked {
  names: string[];
  /** The real path of the npm that blocked them. */
  npm?: string;
}

export function blockedIn(work: string): Blocked | undefined {
  const text = readText(path.join(work, BLOCKED_FILE));
  return text === undefined ? undefined : JSON.parse(text);
}

export function noteBlocked(names: string[], settings: Settings, context: JobContext): void {
  const command = context.places[Place.tool('npm')] as string;
  const blocked: Blocked = { names, npm: realPathOf(command) };
  fs.writeFileSync(path.join(context.work, BLOCKED_FILE), JSON.stringify(blocked));
  // Its command is the same text in every version.
  const manifest = path.resolve(blocked.npm ?? command, '../../package.json');
  for (const file of [command, manifest, settings.userconfig, settings.globalconfig]) noteInput(file, context);
  context.reported.links.add(command);
  for (const name of ['npm_config_dangerously_allow_all_scripts', 'npm_config_userconfig'])
    context.reported.variables.add(name).add(name.toUpperCase());
}

/** Returns the warning, if there is one. */
export function warnOfBlocked(work: string, { manifest, progress }: JobContext): string | undefined {
  const names = blockedIn(work)?.names;
  if (!names) return undefined;
  const problem = `npm blocked the install scripts of ${names.join(', ')}, which may not work without them`;
  const warning = `polyrun: ${problem}\nhint: ${trustHint(manifest.trustedDeps ?? [], names)}\n`;
  progress.end();
  writeError(warning);
  return warning;
}
