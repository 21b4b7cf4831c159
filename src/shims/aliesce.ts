// aliesce's command line.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import type { Invocation } from '../actions/invocation.js';
import { findScript } from '../actions/request.js';
import { runFound } from '../actions/run.js';
import { editSections, pathsIn, readBody } from '../actions/section.js';
import type { Condition } from '../model/conditions.js';
import { asFileError, usageError } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import { VERSION } from '../model/package.js';
import type { Options } from '../model/settings.js';
import { parseShebang } from '../model/shebang.js';
import { conditionsOfUnnamed } from '../script/find.js';
import { ALIESCE_FLAGS, sectionOptionsFrom } from '../script/options/aliesce-flags.js';
import { type Flags, helpPage, readFlags } from '../script/options/runner-flags.js';
import { attempt } from '../util/files.js';
import { writeError } from '../util/terminal.js';
import { say } from './say.js';

const DEFAULT_SOURCE = 'src.txt';
const OWN: Options = { runner: 'aliesce' };
const PATIENCE_MS = 1000;

const NOTES = `Each script in this file stands under a tag line, which starts in the first column:

    ### LABEL # PATH PROGRAM ARGUMENTS

The script is saved at PATH, a file name or just an extension, and then given to PROGRAM. The label is optional.
A ! before PATH skips the script, and one after PATH saves it without running it. In the command, >< stands for
the script's own path and >N< for that of script N. With polyrun as PROGRAM, the script is built once and cached.
`;

export async function runAliesce(invocation: Invocation): Promise<number> {
  const { words } = invocation;
  const { given, operands, rest } = readFlags(ALIESCE_FLAGS, words, 0, false);
  const index = operands[0] ?? rest;
  const source = words[index] ?? DEFAULT_SOURCE;
  const answer = await answerWithoutRunning(source, given);
  if (answer !== undefined) return say(answer);
  const found = await findScript(source, []);
  // Behind a shebang, input is for the scripts.
  const isExecuted = source.includes('/') && parseShebang(found.script.text)?.name === 'aliesce';
  const paths = isExecuted ? [] : pathsIn(await pipedText());
  if (paths.length > 0) return say(await append(source, '!', paths));
  if (given.has('--edit')) return say(await retag(source, given.get('--edit')?.slice(-2) as [string, string]));
  const sections = sectionOptionsFrom(given);
  const conditions: Condition[] = [{ kind: 'no-options' }, { kind: isExecuted ? 'slash' : 'no-input' }];
  const isPlain = !words.slice(index + 1).some((word) => word.startsWith('-'));
  const scriptWords = isPlain ? { index, conditions, firstArgument: words.length } : { index, arguments: [] };
  const recorded =
    index < words.length ? found : { script: found.script, conditions: conditionsOfUnnamed(found.script) };
  return runFound(invocation, recorded, scriptWords, { ...OWN, sections });
}

async function answerWithoutRunning(source: string, given: Flags['given']): Promise<string | undefined> {
  const [tag, file] = given.get('--push')?.slice(-2) ?? [];
  if (given.has('--init')) return initialise(source);
  if (tag !== undefined) return append(source, tag, [file as string]);
  if (given.has('--version')) return `aliesce v1.23.4 (polyrun ${VERSION})\n`;
  if (given.has('--help'))
    return `${helpPage(['aliesce [OPTIONS] [SOURCE]'], ALIESCE_FLAGS)}\nSOURCE is ${DEFAULT_SOURCE} by default.\n${NOTES}`;
  return undefined;
}

function initialise(source: string): string {
  try {
    fs.writeFileSync(source, NOTES, { flag: 'wx' });
  } catch (error) {
    throw asFileError(error, 'create', source);
  }
  return `Created the source '${source}'\n`;
}

/** All of the files, or none. */
async function append(source: string, tag: string, files: string[]): Promise<string> {
  let report = '';
  await editSections(source, OWN, (editor) => {
    for (const file of files) editor.add(tag, readBody(file), file, { isSpaced: true });
    report = files.map((file) => `Appended '${editor.tagLine(tag)}' and '${file}' to '${source}'\n`).join('');
  });
  return report;
}

async function retag(source: string, [number, tag]: [string, string]): Promise<string> {
  if (!/^\d+$/.test(number)) throw usageError(`--edit needs a script's number, not '${number}'`);
  let report = '';
  await editSections(source, OWN, (editor, sections) => {
    editor.retag(sections.named(number), tag);
    report = `Updated the tag line of script ${number} to '${editor.tagLine(tag)}'\n`;
  });
  return report;
}

/**
 * A pipe or file is read to its end, so that no race decides what it means. A socket is what many programs leave
 * open for their children, so one that stays silent counts as empty. `cat` reads, since that can be called off.
 */
async function pipedText(): Promise<string> {
  const input = attempt(() => fs.fstatSync(0));
  if (!input || input.isCharacterDevice()) return '';
  const reader = spawn('cat', { stdio: ['inherit', 'pipe', 'ignore'] });
  const notice = 'aliesce: waiting for paths on standard input; to run the scripts, add </dev/null\n';
  const timer = setTimeout(() => (input.isSocket() ? reader.kill() : writeError(notice)), PATIENCE_MS);
  let text = '';
  for await (const chunk of reader.stdout.setEncoding('utf8')) {
    clearTimeout(timer);
    text += chunk;
    enforceLimit('scriptBytes', text.length, { file: 'standard input' });
  }
  clearTimeout(timer);
  return text;
}
