// JBang's command line, as far as it runs a script.
import type { Invocation } from '../actions/invocation.js';
import { runScript } from '../actions/run.js';
import { usageError } from '../model/errors.js';
import { VERSION } from '../model/package.js';
import { JBANG_FLAGS, jbangOptions } from '../script/options/jbang-flags.js';
import { HELP_AND_VERSION, helpPage, readFlags } from '../script/options/runner-flags.js';
import { statOf } from '../util/files.js';
import { writeOut } from '../util/terminal.js';

const FLAGS = [...JBANG_FLAGS, ...HELP_AND_VERSION];
const OTHER_COMMANDS = `alias app build cache catalog completion config deps edit export info init jdk template trust
  version wrapper`.split(/\s+/);

export async function runJBang(invocation: Invocation): Promise<number> {
  const { words } = invocation;
  const first = readFlags(FLAGS, words, 0, true);
  const isRun = words[first.operands[0] ?? -1] === 'run';
  const rest = isRun ? readFlags(FLAGS, words, first.rest, true) : first;
  const given = new Map(first.given);
  for (const [name, values] of isRun ? rest.given : []) given.set(name, [...(given.get(name) ?? []), ...values]);
  if (given.has('--version') || given.has('--help')) {
    writeOut(given.has('--help') ? helpPage(['jbang [run] [OPTIONS] SCRIPT [ARGS]'], FLAGS) : `polyrun ${VERSION}\n`);
    return 0;
  }
  const index = rest.operands[0] ?? rest.rest;
  const script = words[index];
  if (script === undefined) throw usageError('the script is missing', 'usage: jbang [run] [OPTIONS] SCRIPT [ARGS]');
  if (!isRun && OTHER_COMMANDS.includes(script))
    throw usageError(
      `'jbang ${script}' is not offered: this is polyrun, which under that name only runs scripts`,
      "'polyrun --help' lists its own commands",
    );
  const isRemote = !statOf(script) && /[@:]/.test(script);
  if (isRemote || /\.(jar|war|md|groovy)$/.test(script))
    throw usageError(`running '${script}' is not offered: polyrun runs Java scripts that are files on this machine`);
  const options = { ...jbangOptions(given), runner: 'jbang', verbose: given.has('--verbose') } as const;
  return runScript(invocation, { index }, { ...options, rebuild: given.has('--fresh') ? 'all' : undefined });
}
