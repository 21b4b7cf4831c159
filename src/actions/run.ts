// Runs a script: prepares it, leaves a record for next time, and hands the exec to the launcher.

import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import type { Prepared } from '../build/prepare.js';
import { type Call, storeRecord } from '../cache/record.js';
import { COMMAND_NAMES } from '../model/command-names.js';
import { type Condition, variableAsNow, workingFolderAsNow } from '../model/conditions.js';
import { Exit, missingTool, PolyrunError } from '../model/errors.js';
import type { Launch } from '../model/launch.js';
import { Place } from '../model/plan.js';
import type { Goal, Options } from '../model/settings.js';
import { isForced } from '../model/settings.js';
import type { FoundScript } from '../script/find.js';
import { isSwitchedOn, SWITCHES } from '../script/options/environment.js';
import { findOnPath, statOf } from '../util/files.js';
import { quoteAll } from '../util/shell.js';
import type { Invocation } from './invocation.js';
import { findScript, prepareScript, requestFor } from './request.js';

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

export async function runScript(
  invocation: Invocation,
  scriptWords: ScriptWords,
  options: Options,
  goal?: Goal,
): Promise<number> {
  const found = await findScript(invocation.words[scriptWords.index] as string);
  return runFound(invocation, found, scriptWords, options, goal);
}

export async function runFound(
  invocation: Invocation,
  found: FoundScript,
  scriptWords: ScriptWords,
  options: Options,
  goal?: Goal,
): Promise<number> {
  const { index, firstArgument = index + 1, arguments: given, conditions = [] } = scriptWords;
  const request = await requestFor(found.script, options, goal);
  const prepared = await prepareScript(request);
  if (prepared.isNew) invocation.builtKind = `${request.manifest.format} ${request.plan.language}`;
  const launch = runnable(prepared, request, found.isCommand ? invocation.words[index] : undefined);
  if (invocation.launcher === 'compiled' && !isForced(request.settings) && !options.verbose && !given) {
    const { name, words } = invocation;
    const call = { name, before: words.slice(0, index), word: words[index] ?? '' };
    saveLaunchRecord(request, call, { ...found, conditions: [...conditions, ...found.conditions] }, prepared);
  }
  request.progress.note(`exec ${quoteAll([launch.program, ...launch.words.slice(1)])}`);
  if (!given) return invocation.exec(launch, firstArgument);
  return invocation.exec({ ...launch, words: [...launch.words, ...given] }, invocation.words.length);
}

/** The exec for this run, whose program is known to be there. `command` is the installed command that was called. */
export function runnable(prepared: Prepared, { script, plan, settings }: BuildRequest, command?: string): Launch {
  requireRunnable(prepared.launch.program, settings.wrapper.length > 0 ? undefined : plan.run.install);
  return withInvoked(prepared.launch, script.invoked, command);
}

/** An interpreter needs the script's own path, while a native program's `argv[0]` may be another. */
function withInvoked(launch: Launch, invoked: string, ownName = invoked): Launch {
  const filled = (word: string, index: number): string =>
    word !== Place.invoked ? word : index > 0 ? invoked : ownName;
  return { ...launch, words: launch.words.map(filled) };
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
  { store, plan, sections }: BuildRequest,
  call: Call,
  found: FoundScript,
  prepared: Prepared,
): void {
  const name = path.basename(call.word);
  const switches = SWITCHES.map(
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
  const { invoked } = found.script;
  const ownName = found.isCommand ? Place.invoked : invoked;
  const launch = invoked === call.word ? prepared.launch : withInvoked(prepared.launch, invoked, ownName);
  if (found.file !== undefined && !found.isCommand && launch !== prepared.launch) return;
  storeRecord(
    store,
    { ...call, file: found.file },
    [...switches, ...spelling, ...found.conditions, ...prepared.conditions],
    launch,
  );
}
