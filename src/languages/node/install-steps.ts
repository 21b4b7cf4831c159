// What a set of npm packages was made from: one Node, and the packages that are on this machine.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, type MadeStage, noteInput, noteLookup } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { findOnPath, readText, realPathOf } from '../../util/files.js';
import { blockedIn } from './npm/blocked.js';
import { type Lock, readLock } from './npm/lock.js';
import { NODE_LINK } from './packages.js';

/** npm, and each install script that it starts, takes the first Node on PATH. */
export function useNode(_: unknown, { places, env, work }: JobContext): void {
  const node = places[Place.tool('node')] as string;
  if (findOnPath('node') !== node) env.PATH = `${path.dirname(node)}:${env.PATH}`;
  fs.symlinkSync(realPathOf(node) ?? node, path.join(work, NODE_LINK));
}

/** Which npm made a set matters only if it blocked install scripts. */
export function isForSelectedTools({ work, tools }: MadeStage): boolean {
  const blocked = blockedIn(work);
  if (blocked && blocked.npm !== realPathOf(tools.npm as string)) return false;
  return realPathOf(path.join(work, NODE_LINK)) === realPathOf(tools.node as string);
}

/** npm links a command only if its file is there. */
function noteCommands(folder: string, commands: Record<string, string>, context: JobContext): void {
  for (const file of Object.values(commands)) noteLookup(path.resolve(folder, file), context);
  const text = readText(path.join(folder, 'package.json')) ?? '{}';
  const commandFolder: unknown = JSON.parse(text.trim()).directories?.bin;
  if (typeof commandFolder !== 'string') return;
  const listed = path.resolve(folder, commandFolder);
  if (fs.existsSync(listed)) context.reported.listings.add(listed);
  else noteLookup(listed, context);
}

/** npm's lock says which they are, also where another package names them. */
export function trackLocalPackages(_: unknown, context: JobContext): void {
  const work = fs.realpathSync(context.work);
  const { packages } = readLock(work) as Lock;
  for (const { link, resolved = '' } of Object.values(packages)) {
    if (link) {
      const folder = path.resolve(work, resolved);
      noteInput(path.join(folder, 'package.json'), context);
      noteCommands(folder, packages[resolved]?.bin ?? {}, context);
    } else if (resolved.startsWith('file:')) noteInput(path.resolve(work, resolved.slice('file:'.length)), context);
  }
}
