// rust-script, cargo-script, run-cargo-script and cargo-eval.
import { cleanLanguage, describeRemoval } from '../actions/cache/clean.js';
import { writePackage } from '../actions/cargo-package.js';
import { snippetScript } from '../actions/eval.js';
import type { Session } from '../actions/invocation.js';
import { launchFound, type Reading } from '../actions/run.js';
import { prepare } from '../build/prepare.js';
import { openStore } from '../cache/open.js';
import type { Store } from '../cache/store.js';
import { rust } from '../languages/rust/index.js';
import { type Condition, workingFolderAsNow } from '../model/conditions.js';
import { PolyrunError, usageError } from '../model/errors.js';
import { VERSION } from '../model/package.js';
import { expand } from '../model/placeholders.js';
import { type Persona, shimNamed } from '../model/runner.js';
import type { RunOptions } from '../model/settings.js';
import { type Found, findScript } from '../script/find.js';
import { withLoaded } from '../script/load.js';
import { type Flag, type Flags, helpPage, readFlags } from '../script/options/runner-flags.js';
import { optionsFrom, preludeFrom, RUST_FLAGS } from '../script/options/rust-flags.js';
import { runTemplatesCommand, templateOf } from './rust-templates.js';
import { say } from './say.js';

type Given = Flags['given'];

/** The word with which Cargo calls each subcommand. */
const SUBCOMMANDS: Record<string, string> = { 'cargo-script': 'script', 'cargo-eval': 'eval' };

export async function runRustTool(session: Session): Promise<number> {
  const { name, words } = session;
  const persona = shimNamed(name) as Persona;
  const flags = RUST_FLAGS[persona] as Flag[];
  const from = Number(name in SUBCOMMANDS && words[0] === SUBCOMMANDS[name]);
  if (name === 'cargo-eval' || (name === 'cargo-script' && from === 0)) {
    if (words[from] === 'templates') return runTemplatesCommand(persona, words.slice(from + 1));
    if (words[from] === 'file-association') throw notOnWindows();
  }
  const { given, reading } = readCommandLine(session, flags, from);
  const answer = given.has('--help') ? helpPage([`${name} [OPTIONS] SCRIPT [ARGS]`], flags) : fixedAnswer(name, given);
  if (answer !== undefined) return say(answer);
  if (given.has('--clear-cache')) {
    const removal = await cleanLanguage('rust');
    if (!reading) return say(`${name} cache cleared: ${describeRemoval(removal)}`);
  }
  if (!reading) throw usageError('no script was given', `usage: ${name} [OPTIONS] SCRIPT [ARGS]`);
  return runScript(session, persona, given, reading);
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
function readCommandLine({ name, words }: Session, flags: Flag[], from: number): { given: Given; reading?: Reading } {
  const readsOn = name in SUBCOMMANDS;
  const { given, operands, rest, lastGreedy } = readFlags(flags, words, from, !readsOn);
  const [index, ...others] = operands;
  if (index === undefined && rest < words.length) return { given, reading: { index: rest } };
  if (index === undefined) {
    if (!lastGreedy) return { given };
    // In `-e -x name CODE`, the code is not one of the names.
    given.get(lastGreedy.name)?.pop();
    return { given, reading: { index: lastGreedy.index, arguments: [] } };
  }
  const later = words.slice(index + 1);
  if (!readsOn) return { given, reading: { index } };
  if (!later.some((word) => word.startsWith('-')))
    return { given, reading: { index, conditions: [{ kind: 'no-options' }] } };
  if (later[0] === '--')
    return { given, reading: { index, firstArgument: index + 2, conditions: [{ kind: 'next-word', word: '--' }] } };
  return { given, reading: { index, arguments: [...others.map((at) => words[at] as string), ...words.slice(rest)] } };
}

async function runScript(session: Session, persona: Persona, given: Given, reading: Reading): Promise<number> {
  const word = session.words[reading.index] as string;
  if (persona !== 'rust-script' && given.has('--expr') && /^meaning[-_]of[-_]life$/.test(word)) return say('42\n', 42);
  const store = await openStore();
  const { found, options } = await findSource(store, word, given, optionsFrom(persona, given));
  const args = reading.arguments ?? session.words.slice(reading.firstArgument ?? reading.index + 1);
  const onlyWrites = given.has('--package') || given.has('--gen-pkg-only');
  const refusal = ['--build-only', '--gen-pkg-only'].find((flag) => given.has(flag));
  if (refusal && args.length > 0) throw usageError(`${refusal} takes no arguments for the script`);
  if (onlyWrites || given.has('--pkg-path')) {
    const folder = await writePackage(store, found.script, options, given.get('--pkg-path')?.at(-1));
    if (onlyWrites) return say(given.has('--package') ? `${folder}\n` : '');
  }
  if (given.has('--build-only')) return withLoaded(store, found.script, options, prepare).then(() => 0);
  // Cargo would take the first `--` for itself; and a record would skip what was done above.
  const isOnce = options.mode || given.has('--pkg-path') || given.has('--clear-cache');
  const own = options.mode ? args.filter((_, index) => index !== args.indexOf('--')) : args;
  return launchFound(session, store, found, isOnce ? { index: reading.index, arguments: own } : reading, options);
}

async function findSource(
  store: Store,
  word: string,
  given: Given,
  options: RunOptions,
): Promise<{ found: Found; options: RunOptions }> {
  const persona = options.persona as Persona;
  const kind = given.has('--count')
    ? 'loop-count'
    : given.has('--loop')
      ? 'loop'
      : given.has('--expr')
        ? 'expr'
        : undefined;
  const template = templateOf(persona, given.get('--template')?.at(-1), kind ?? 'file');
  if (kind) {
    const found = await snippetScript(
      store,
      rust,
      { kind, code: word, deps: [], persona },
      template,
      preludeFrom(given),
    );
    return { found, options: { ...options, base: options.base ?? process.cwd() } };
  }
  const found = findScript(store, word, [persona === 'rust-script' ? '.ers' : '.crs', '.rs']);
  // Checked here, where its file is known.
  if (template.text !== undefined) expand(template.text, { script: '' }, template.file);
  const conditions: Condition[] = [
    ...template.conditions,
    ...(options.base ? [workingFolderAsNow()] : []),
    ...found.conditions,
  ];
  return { found: { ...found, conditions }, options: { ...options, frame: template.text } };
}
