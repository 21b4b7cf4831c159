// Commands that run a script where it is.
import fs from 'node:fs';
import path from 'node:path';
import type { BuildRequest } from '../build/context.js';
import { commandText, scriptNamedIn } from '../formats/installed-command.js';
import { lastingCommand } from '../launcher/lasting-command.js';
import { asFileError, PolyrunError, usageError } from '../model/errors.js';
import { findFile, isStream } from '../script/find.js';
import { attempt, findOnPath, namesIn, readText, realPathOf, statOf, writeAtomically } from '../util/files.js';
import { didYouMean } from '../util/suggest.js';
import { commandFolders, defaultCommandFolder, rememberFolder } from './command-folders.js';
import { requestFor } from './request.js';

/** Two paths and a few words. */
const LONGEST_COMMAND = 64 * 1024;

export interface InstalledCommand {
  name: string;
  path: string;
  script: string;
  /** Whether the script is still there. */
  exists: boolean;
}

export interface Installation extends InstalledCommand {
  /** The other script that it ran until now. */
  replaced?: string;
  /** What its name finds on PATH, which should be the command. */
  onPath: string | undefined;
  isReached: boolean;
}

/** Undefined unless polyrun made the file. A link is the user's own, wherever it leads. */
function commandAt(file: string): InstalledCommand | undefined {
  const info = attempt(() => fs.lstatSync(file));
  if (!info?.isFile() || info.size > LONGEST_COMMAND) return undefined;
  try {
    const script = scriptNamedIn(readText(file) ?? '', file);
    return script === undefined
      ? undefined
      : { name: path.basename(file), path: file, script, exists: Boolean(statOf(script)) };
  } catch (error) {
    if (error instanceof PolyrunError) return undefined;
    throw error;
  }
}

function requireName(name: string): void {
  if (/^\.{0,2}$|^-|[/\0\ufffd]/.test(name) || name === 'polyrun')
    throw usageError(
      `a command cannot be called '${name}'`,
      'give a plain file name with --name, and its folder with --dir',
    );
}

/** The command would be found in that program's place, and start itself for ever. */
function requireUnneeded(name: string, request: BuildRequest): void {
  const plans = [request, ...request.sections].map(({ plan }) => plan);
  const tools = plans
    .flatMap(({ build, stages }) => [build, ...stages.map(({ job }) => job)])
    .flatMap((job) => job.tools);
  const needed = ['node', ...plans.map(({ run }) => run.program), ...tools.flatMap(({ commands }) => commands)];
  if (needed.includes(name))
    throw usageError(
      `the command cannot be called '${name}', since running the script takes a program of that name`,
      'choose another name with --name',
    );
}

export async function installCommand(
  word: string,
  wanted: { name?: string; folder?: string; calledAs: string },
): Promise<Installation> {
  if (isStream(word)) throw usageError('a script from a pipe cannot be installed', 'save it to a file');
  const found = findFile(word).script;
  // Planning shows a script that could never run.
  const request = await requestFor(found, {});
  const script = path.join(fs.realpathSync.native(path.dirname(found.invoked)), path.basename(found.invoked));
  const name = wanted.name ?? path.parse(script).name;
  requireName(name);
  requireUnneeded(name, request);
  if (wanted.folder === undefined && !path.isAbsolute(defaultCommandFolder()))
    throw usageError('HOME names no folder to install to', 'set it, or pass --dir');
  const folder = path.resolve(wanted.folder ?? defaultCommandFolder());
  const file = path.join(folder, name);
  const old = commandAt(file);
  if (!old && attempt(() => fs.lstatSync(file)))
    throw new PolyrunError(`${file} exists, and polyrun did not install it`, {
      hint: 'choose another name with --name, or another folder with --dir',
    });
  try {
    fs.mkdirSync(folder, { recursive: true });
    writeAtomically(file, commandText(lastingCommand(wanted.calledAs).path, script), 0o755);
  } catch (error) {
    throw asFileError(error, 'write', file);
  }
  rememberFolder(folder);
  const onPath = findOnPath(name);
  const isReached = onPath !== undefined && realPathOf(onPath) === realPathOf(file);
  const replaced = old?.script === script ? undefined : old?.script;
  return { name, path: file, script, exists: true, replaced, onPath, isReached };
}

export function installedCommands(folder?: string): InstalledCommand[] {
  const folders = folder === undefined ? commandFolders() : [path.resolve(folder)];
  const commands = folders.flatMap((each) => namesIn(each).flatMap((name) => commandAt(path.join(each, name)) ?? []));
  return commands.sort((a, b) => a.name.localeCompare(b.name));
}

/** Removes all of them, or none. */
export function uninstallCommands(names: string[], folder?: string): InstalledCommand[] {
  const all = installedCommands(folder);
  const chosen = [...new Set(names)].map((name) => {
    const [command, other] = all.filter((each) => each.name === name);
    if (command && other)
      throw usageError(`'${name}' is both ${command.path} and ${other.path}`, 'say which with --dir');
    if (command) return command;
    const meant = all.find((each) => [each.path, each.script].includes(path.resolve(name)));
    const known = all.map((each) => each.name);
    const near = meant ? `did you mean '${meant.name}'?` : didYouMean(name, known);
    throw new PolyrunError(`polyrun has installed no command named '${name}'`, {
      hint: near ?? "'polyrun install --list' shows the commands, and no other file is removed",
    });
  });
  for (const command of chosen) fs.unlinkSync(command.path);
  return chosen;
}
