// rust-script, cargo-script, run-cargo-script and cargo-eval.
import { buildOnly } from '../actions/build.js';
import { cleanLanguage, describeRemoval } from '../actions/cache/clean.js';
import { writePackage } from '../actions/cargo-package.js';
import { snippetScript } from '../actions/eval.js';
import type { Invocation } from '../actions/invocation.js';
import { findScript } from '../actions/request.js';
import { runFound, type ScriptWords } from '../actions/run.js';
import { type Condition, workingFolderAsNow } from '../model/conditions.js';
import { PolyrunError, usageError } from '../model/errors.js';
import { VERSION } from '../model/package.js';
import { expand } from '../model/placeholders.js';
import { type Runner, shimNamed } from '../model/runner.js';
import type { Options } from '../model/settings.js';
import type { FoundScript } from '../script/find.js';
import { type Flag, type Flags, helpPage, readFlags } from '../script/options/runner-flags.js';
import { goalFrom, optionsFrom, preludeFrom, RUST_FLAGS, SUBCOMMANDS } from '../script/options/rust-flags.js';
import { runTemplatesCommand, templateOf } from './rust-templates.js';
import { say } from './say.js';

type Given = Flags['given'];

export async function runRustTool(invocation: Invocation): Promise<number> {
  const { name, words } = invocation;
  const runner = shimNamed(name) as Runner;
  const flags = RUST_FLAGS[runner] as Flag[];
  const from = Number(name in SUBCOMMANDS && words[0] === SUBCOMMANDS[name]);
  if (name === 'cargo-eval' || (name === 'cargo-script' && from === 0)) {
    if (words[from] === 'templates') return runTemplatesCommand(runner, words.slice(from + 1));
    if (words[from] === 'file-association') throw notOnWindows();
  }
  const { given, scriptWords } = readCommandLine(invocation, flags, from);
  const answer = given.has('--help') ? helpPage([`${name} [OPTIONS] SCRIPT [ARGS]`], flags) : fixedAnswer(name, given);
  if (answer !== undefined) return say(answer);
  if (given.has('--clear-cache')) {
    const removal = await cleanLanguage('rust');
    if (!scriptWords) return say(`${name} cache cleared: ${describeRemoval(removal)}`);
  }
  if (!scriptWords) throw usageError('no script was given', `usage: ${name} [OPTIONS] SCRIPT [ARGS]`);
  return runOrBuild(invocation, runner, given, scriptWords);
}

function notOnWindows(): PolyrunError {
  return new PolyrunError('file association is for Windows only', {
    hint: 'give the script a shebang and its run bit',
  });
}

function fixedAnswer(name: string, given: Given): string | undefined {
  if (given.has('--install-file-association') || given.has('--uninstall-file-association')) throw notOnWindows();
  if (given.has('--version')) return `${name} (polyrun ${VERSION})\n`;
  if (given.has('--migrate-data')) return 'There is nothing to migrate: polyrun keeps its own cache.\n';
  return undefined;
}

/** Under Cargo, options count until `--`, even after the script. */
function readCommandLine(
  { name, words }: Invocation,
  flags: Flag[],
  from: number,
): { given: Given; scriptWords?: ScriptWords } {
  const readsOn = name in SUBCOMMANDS;
  const { given, operands, rest, lastGreedy } = readFlags(flags, words, from, !readsOn);
  const [index, ...others] = operands;
  if (index === undefined && rest < words.length) return { given, scriptWords: { index: rest } };
  if (index === undefined) {
    if (!lastGreedy) return { given };
    // In `-e -x name CODE`, the code is not one of the names.
    given.get(lastGreedy.name)?.pop();
    return { given, scriptWords: { index: lastGreedy.index, arguments: [] } };
  }
  const later = words.slice(index + 1);
  if (!readsOn) return { given, scriptWords: { index } };
  if (!later.some((word) => word.startsWith('-')))
    return { given, scriptWords: { index, conditions: [{ kind: 'no-options' }] } };
  if (later[0] === '--')
    return { given, scriptWords: { index, firstArgument: index + 2, conditions: [{ kind: 'next-word', word: '--' }] } };
  return {
    given,
    scriptWords: { index, arguments: [...others.map((at) => words[at] as string), ...words.slice(rest)] },
  };
}

async function runOrBuild(
  invocation: Invocation,
  runner: Runner,
  given: Given,
  scriptWords: ScriptWords,
): Promise<number> {
  const word = invocation.words[scriptWords.index] as string;
  if (runner !== 'rust-script' && given.has('--expr') && /^meaning[-_]of[-_]life$/.test(word)) return say('42\n', 42);
  const goal = goalFrom(given);
  const { found, options } = await findSource(word, given, optionsFrom(runner, given));
  const args = scriptWords.arguments ?? invocation.words.slice(scriptWords.firstArgument ?? scriptWords.index + 1);
  const onlyWrites = given.has('--package') || given.has('--gen-pkg-only');
  const refusal = ['--build-only', '--gen-pkg-only'].find((flag) => given.has(flag));
  if (refusal && args.length > 0) throw usageError(`${refusal} takes no arguments for the script`);
  if (onlyWrites || given.has('--pkg-path')) {
    const folder = await writePackage(found.script, options, goal, given.get('--pkg-path')?.at(-1));
    if (onlyWrites) return say(given.has('--package') ? `${folder}\n` : '');
  }
  if (given.has('--build-only')) return buildOnly(found.script, options, goal).then(() => 0);
  // Cargo would take the first `--` for itself; and a record would skip what was done above.
  const isOnce = goal !== 'run' || given.has('--pkg-path') || given.has('--clear-cache');
  const own = goal !== 'run' ? args.filter((_, index) => index !== args.indexOf('--')) : args;
  return runFound(
    invocation,
    found,
    isOnce ? { index: scriptWords.index, arguments: own } : scriptWords,
    options,
    goal,
  );
}

async function findSource(
  word: string,
  given: Given,
  options: Options,
): Promise<{ found: FoundScript; options: Options }> {
  const runner = options.runner as Runner;
  const kind = given.has('--count')
    ? 'loop-count'
    : given.has('--loop')
      ? 'loop'
      : given.has('--expr')
        ? 'expr'
        : undefined;
  const template = templateOf(runner, given.get('--template')?.at(-1), kind ?? 'file');
  if (kind) {
    const found = await snippetScript('rust', { kind, code: word, deps: [], runner }, template, preludeFrom(given));
    return { found, options: { ...options, base: options.base ?? process.cwd() } };
  }
  const found = await findScript(word, [runner === 'rust-script' ? '.ers' : '.crs', '.rs']);
  // Checked here, where its file is known.
  if (template.text !== undefined) expand(template.text, { script: '' }, template.file);
  const conditions: Condition[] = [
    ...template.conditions,
    ...(options.base ? [workingFolderAsNow()] : []),
    ...found.conditions,
  ];
  return { found: { ...found, script: { ...found.script, frame: template.text }, conditions }, options };
}
