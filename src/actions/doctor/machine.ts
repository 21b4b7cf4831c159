// What `doctor` finds out about this machine.

import fs from 'node:fs';
import path from 'node:path';
import { takeInventory } from '../../cache/inventory.js';
import { openStore } from '../../cache/open.js';
import { cacheRoot, MOVE_HINT } from '../../cache/store.js';
import { RECIPES } from '../../languages/registry.js';
import { findLauncherCompiler } from '../../launcher/compile.js';
import { PolyrunError } from '../../model/errors.js';
import { COMMAND_PATH, isInstalledCopy, isShellCommand, VERSION } from '../../model/package.js';
import { attempt, findOnPath, foldersUpFrom, isExecutableFile, statOf, uniqueName } from '../../util/files.js';
import type { Invocation } from '../invocation.js';
import { toolchainOf } from '../languages.js';
import { type Problem, problemsOf } from './problem.js';
import { problemsOfScript } from './script.js';

export interface Diagnosis {
  version: string;
  node: string;
  launcher: { kind: 'compiled' | 'compiled-in-cache' | 'sh'; command: string; reason: string };
  cache: { dir: string; entries: number; size: number };
  toolchains: { language: string; path: string | null; install: string }[];
  script: string | null;
  problems: Problem[];
}

export async function diagnose(invocation: Invocation, word: string | undefined): Promise<Diagnosis> {
  const cache = { dir: cacheRoot(), entries: 0, size: 0 };
  const problems = await problemsOf(async () => {
    const items = takeInventory(await openStore());
    Object.assign(cache, { entries: items.length, size: items.reduce((sum, { bytes }) => sum + bytes, 0) });
    requireUsable(cache.dir);
  });
  if (word !== undefined) problems.push(...(await problemsOfScript(word)));
  else if (!findOnPath('polyrun')) {
    const fix = `add ${path.dirname(path.resolve(invocation.calledAs))} to PATH`;
    problems.push({ message: 'polyrun is not on PATH, so no shebang finds it', fix });
  }
  return {
    version: VERSION,
    node: process.versions.node,
    launcher: { ...launcherOf(invocation), command: COMMAND_PATH },
    cache,
    toolchains: RECIPES.map((recipe) => ({
      language: recipe.name,
      path: toolchainOf(recipe) ?? null,
      install: recipe.install,
    })),
    script: word ?? null,
    // An unusable cache stops the script's check too.
    problems: [...new Map(problems.map((problem) => [problem.message, problem])).values()],
  };
}

function launcherOf({ launcher }: Invocation): Pick<Diagnosis['launcher'], 'kind' | 'reason'> {
  if (launcher === 'sh') {
    const compiler = findLauncherCompiler();
    const cause = compiler
      ? `${compiler} could not compile the launcher, or it cannot be stored or run`
      : "no C compiler is on PATH to compile the launcher, and this package has none that runs here ('npm run package' makes one)";
    return { kind: 'sh', reason: `${cause}, so every run starts Node` };
  }
  if (!isShellCommand())
    return { kind: 'compiled', reason: 'it has replaced the command, so a cached run starts nothing else' };
  const cause = isInstalledCopy()
    ? 'the installed command is not yours to replace, or is no plain link'
    : 'this is a checkout';
  return { kind: 'compiled-in-cache', reason: `${cause}, so each run starts with sh, which costs about a millisecond` };
}

/** Tries the cache, or the folder in which it would be made, with a file. */
function requireUsable(dir: string): void {
  const folder = foldersUpFrom(dir).find((each) => statOf(each)) as string;
  const probe = path.join(folder, `.polyrun-${uniqueName()}.tmp`);
  const isWritable = attempt(() => fs.writeFileSync(probe, '', { flag: 'wx', mode: 0o700 }) ?? true);
  const allowsPrograms = isExecutableFile(probe);
  attempt(() => fs.unlinkSync(probe));
  if (!isWritable) throw new PolyrunError(`nothing new can be built: ${folder} cannot be written`, { hint: MOVE_HINT });
  if (!allowsPrograms)
    throw new PolyrunError(`${folder} is on a mount that does not run programs`, { hint: MOVE_HINT });
}
