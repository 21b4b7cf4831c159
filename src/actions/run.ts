// Runs a script: prepares it, leaves a record for next time, and hands the exec to the launcher.

import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import { type Prepared, prepare } from '../build/prepare.js';
import { openStore } from '../cache/open.js';
import { type Call, type Launch, storeRecord } from '../cache/record.js';
import type { Store } from '../cache/store.js';
import { COMMAND_NAMES } from '../model/command-names.js';
import { type Condition, variableAsNow, workingFolderAsNow } from '../model/conditions.js';
import { Exit, missingTool, PolyrunError } from '../model/errors.js';
import { Place } from '../model/plan.js';
import type { Options } from '../model/settings.js';
import { type FoundScript, findScript } from '../script/find.js';
import { withLoaded } from '../script/load.js';
import { isSwitchedOn } from '../script/options/environment.js';
import { findOnPath, statOf } from '../util/files.js';
import { quoteAll } from '../util/shell.js';
import type { Invocation } from './invocation.js';

/** How a command line was read. Indexes count the invocation's words. */
export interface ScriptWords {
  /** Where the script's word is. */
  index: number;
  /** Where its arguments start, if not at the next word. */
  firstArgument?: number;
  /** Its arguments, where they are not simply the end of the command line. No record can repeat such a run. */
  arguments?: string[];
  /** While these hold, the same words are read the same way. */
  conditions?: Condition[];
}

export async function launchScript(
  invocation: Invocation,
  scriptWords: ScriptWords,
  options: Options,
): Promise<number> {
  const store = await openStore();
  return launchFound(
    invocation,
    store,
    findScript(store, invocation.words[scriptWords.index] as string),
    scriptWords,
    options,
  );
}

export function launchFound(
  invocation: Invocation,
  store: Store,
  found: FoundScript,
  scriptWords: ScriptWords,
  options: Options,
): Promise<number> {
  const { index, firstArgument = index + 1, conditions = [] } = scriptWords;
  return withLoaded(store, found.script, options, async (loaded) => {
    const prepared = await prepare(loaded);
    if (prepared.isNew) invocation.builtKind = `${loaded.manifest.format} ${loaded.plan.language}`;
    const launch = runnable(prepared, loaded);
    if (invocation.launcher === 'compiled' && !loaded.options.force && !options.verbose && !scriptWords.arguments) {
      const call = {
        name: invocation.name,
        before: invocation.words.slice(0, index),
        word: invocation.words[index] ?? '',
      };
      saveLaunchRecord(loaded, call, { ...found, conditions: [...conditions, ...found.conditions] }, prepared);
    }
    loaded.progress.note(`exec ${quoteAll([launch.program, ...launch.words.slice(1)])}`);
    if (!scriptWords.arguments) return invocation.exec(launch, firstArgument);
    return invocation.exec({ ...launch, words: [...launch.words, ...scriptWords.arguments] }, invocation.words.length);
  });
}

/** The exec for this run, whose program is known to be there. */
export function runnable(prepared: Prepared, { script, plan }: BuildRequest): Launch {
  requireRunnable(prepared.launch.program, plan.run.install);
  return withInvoked(prepared.launch, script.invoked);
}

function withInvoked(launch: Launch, invoked: string): Launch {
  return { ...launch, words: launch.words.map((word) => (word === Place.invoked ? invoked : word)) };
}

function requireRunnable(program: string, install: string | undefined): void {
  if (findOnPath(program)) return;
  if (program.includes('/') && statOf(program)) {
    throw new PolyrunError(`cannot execute ${program}: it is not an executable file, or is on a noexec mount`, {
      exit: Exit.cannotExecute,
    });
  }
  throw missingTool(program, install);
}

/** Stores the record with which the launcher repeats this run on its own. */
export function saveLaunchRecord(
  { store, plan, sections = [] }: BuildRequest,
  call: Call,
  found: FoundScript,
  prepared: Prepared,
): void {
  const name = path.basename(call.word);
  const switches = ['POLYRUN_FORCE', 'POLYRUN_VERBOSE'].map(
    (variable): Condition =>
      isSwitchedOn(variable) ? { kind: 'variable', name: variable, value: null } : variableAsNow(variable),
  );
  // One record serves every spelling of a path, and without a slash these names would mean something else.
  const needsSlash = /^[-+]/.test(name) || (call.before.length === 0 && COMMAND_NAMES.includes(name));
  const spelling: Condition[] = needsSlash ? [{ kind: 'slash' }] : [];
  if (
    [plan, ...sections.map((section) => section.plan)].some(({ reads }) => reads?.call) &&
    found.script.snippet === undefined
  ) {
    spelling.push({ kind: 'spelling', word: call.word }, ...(path.isAbsolute(call.word) ? [] : [workingFolderAsNow()]));
  }
  const launch =
    found.script.invoked === call.word ? prepared.launch : withInvoked(prepared.launch, found.script.invoked);
  if (found.file !== undefined && launch !== prepared.launch) return;
  storeRecord(
    store,
    { ...call, file: found.file },
    [...switches, ...spelling, ...found.conditions, ...prepared.conditions],
    launch,
  );
}
