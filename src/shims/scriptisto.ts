// scriptisto's command line.
import { buildOnly } from '../actions/build.js';
import { cleanScripts } from '../actions/cache/clean.js';
import { buildPlace } from '../actions/cache/info.js';
import type { Invocation } from '../actions/invocation.js';
import { findScript } from '../actions/request.js';
import { runScript } from '../actions/run.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { Options } from '../model/settings.js';
import { rebuildFromEnvironment, scriptistoRebuild } from '../script/options/environment.js';
import { type Flag, readFlags } from '../script/options/runner-flags.js';
import { sizeOfTree } from '../util/files.js';
import { formatSize, table } from '../util/format.js';
import { writeError, writeOut } from '../util/terminal.js';
import { runTemplateCommand } from './scriptisto-templates.js';

const OPTIONS: Options = { runner: 'scriptisto' };
const HELP: Flag = { names: ['-h', '--help'], help: '' };
const BUILD_MODE: Flag = { names: ['-b', '--build-mode'], values: ['source|full'], help: '' };
const ALIASES: Record<string, string> = { clear: 'clean', list: 'ls', remove: 'rm', delete: 'rm' };

/** Each command's words, its operands, and what it does. */
const COMMANDS: [string, string, string][] = [
  ['build', '[-b source|full] SCRIPT', 'Build without running'],
  ['cache info', 'SCRIPT', "Show the script's cache folder"],
  ['cache get', 'NAME SCRIPT', 'Print one item of that'],
  ['cache clean', 'SCRIPT', 'Remove the folder, with its image and volume'],
  ['new', '[NAME]', 'Print a template'],
  ['template ls', '', 'List the templates'],
  ['template import', 'FILE', 'Add a template'],
  ['template edit', 'NAME', 'Change a template'],
  ['template rm', 'NAME', 'Remove a template of your own'],
];

function help(group = ''): string {
  const rows = COMMANDS.filter(([name]) => name.startsWith(group)).map(([name, operands, text]) => [
    `  scriptisto ${name} ${operands}`,
    text,
  ]);
  return `This command is polyrun under another name.\n\nUsage:\n${table([['  scriptisto SCRIPT [ARGS]', 'Build if needed, and run'], ...rows])}`;
}

export async function runScriptisto(invocation: Invocation): Promise<number> {
  const [first, second = ''] = invocation.words;
  if (first === undefined) {
    writeError(help());
    return 2;
  }
  const isGroup = first === 'cache' || first === 'template';
  const isCommand = isGroup || ['build', 'new', 'help'].includes(first) || first.startsWith('-');
  if (!isCommand) return runScript(invocation, { index: 0 }, OPTIONS);
  const { given, operands, rest } = readFlags(
    first === 'build' ? [HELP, BUILD_MODE] : [HELP],
    invocation.words,
    0,
    false,
  );
  if (given.has('--help') || first === 'help' || (isGroup && second === 'help')) {
    writeOut(help(first === 'help' ? second : first.startsWith('-') ? '' : first));
    return 0;
  }
  const name = isGroup ? `${first} ${Object.hasOwn(ALIASES, second) ? ALIASES[second] : second}` : first;
  const words = [...operands.map((index) => invocation.words[index] as string), ...invocation.words.slice(rest)].slice(
    isGroup ? 2 : 1,
  );
  const expected = COMMANDS.find((command) => command[0] === name)?.[1];
  if (expected === undefined)
    throw usageError(`unknown command '${name.trim()}'`, "'scriptisto help' lists the commands");
  const count = expected
    .replace(/\[.*?\]/, '')
    .split(' ')
    .filter(Boolean).length;
  if (words.length !== count && !(name === 'new' && words.length === 1))
    throw usageError(`usage: scriptisto ${name} ${expected}`);
  if (first === 'new' || first === 'template') return runTemplateCommand(name, words[0]);
  await runScriptCommand(name, words, given.get('--build-mode')?.at(-1));
  return 0;
}

async function runScriptCommand(name: string, words: string[], mode = ''): Promise<void> {
  const script = words.at(-1) as string;
  if (name === 'cache clean') return void (await cleanScripts([script], false));
  if (name === 'build') {
    // This command has a flag in place of SCRIPTISTO_BUILD.
    const rebuild = scriptistoRebuild(mode, '--build-mode') ?? rebuildFromEnvironment(false);
    return buildOnly((await findScript(script)).script, { ...OPTIONS, rebuild, showsOutput: true });
  }
  const items = await itemsOf(script);
  if (name === 'cache info')
    return writeOut(
      Object.entries(items)
        .map(([item, value]) => `${`${item}:`.padEnd(20)} ${value}\n`)
        .join(''),
    );
  const item = words[0] as string;
  if (!Object.hasOwn(items, item))
    throw new PolyrunError(`no item is named '${item}'`, { hint: `the items are: ${Object.keys(items).join(', ')}` });
  writeOut(`${items[item]}\n`);
}

async function itemsOf(script: string): Promise<Record<string, string>> {
  const { folder = '', image, volume = '' } = await buildPlace(script, OPTIONS);
  return {
    cache_path: folder,
    dir_size: formatSize(folder ? sizeOfTree(folder) : 0).replace(/ B$/, ' bytes'),
    ...(image && { docker_image: image, docker_src_volume: volume }),
  };
}
