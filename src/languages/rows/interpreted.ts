// The interpreted languages that are one row each. Their neighbours are read at each run, so none can be stale.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { Place } from '../../model/plan.js';
import { HASH_COMMENTS, SLASH_COMMENTS } from '../recipe.js';
import { interpreterFlags } from '../source.js';
import type { InterpretedRow } from './recipe.js';

const LUA_PATH = ['BUILD', 'SCRIPT'].map((name) => `os.getenv'POLYRUN_${name}_DIR'..'/?.lua;'..`).join('');

const RUBY_LOADER = `eval(*->(first, copy, _) do
  data = File.open(copy)
  data.find { |line| line.b.chomp == "__END__" } ? Object.const_set(:DATA, data) : data.close
  [File.read(copy, encoding: "UTF-8"), TOPLEVEL_BINDING, $0 = ENV["POLYRUN_SCRIPT"], first.to_i]
end.(*ARGV.shift(3)))`;

function denoWords({ manifest: { flags }, script, settings }: ParsedScript): string[] {
  const extension = /\.[cm]?[jt]sx?$/.test(script.invoked) ? [] : ['--ext=ts'];
  // A shebang has the author's whole command, with its permissions and configuration.
  if (settings.interpreter) return [...settings.interpreter.flags, ...flags];
  const permissions = flags.some((flag) => /^(--allow-|-[A-Z]\b)/.test(flag)) ? [] : ['--allow-all'];
  return ['run', '--quiet', '--no-config', '--no-lock', ...extension, ...permissions, ...flags];
}

function perlHeader({ script, goal }: ParsedScript): string {
  // An ejected project names no path of the original.
  const name = goal === 'find-neighbours' ? path.basename(script.path) : script.path;
  return `BEGIN { *0 = \\(my $name = shift @ARGV) }\n#line ${1 + (script.linesBefore ?? 0)} "${name.replace(/["\n]/g, '?')}"\n`;
}

export const INTERPRETED: InterpretedRow[] = [
  {
    name: 'deno',
    extensions: ['.ts', '.js', '.tsx'],
    comments: SLASH_COMMENTS,
    commands: ['deno'],
    install: 'Deno: https://deno.com',
    words: denoWords,
  },
  {
    name: 'elixir',
    aliases: ['exs'],
    extensions: ['.exs', '.ex'],
    comments: HASH_COMMENTS,
    commands: ['elixir'],
    install: "Elixir: 'apt install elixir', or https://elixir-lang.org",
    words: interpreterFlags,
  },
  {
    name: 'lua',
    extensions: ['.lua'],
    comments: { line: ['--'], block: ['--[[', ']]'] },
    commands: ['lua', 'lua5.4', 'lua5.3', 'luajit'],
    install: "Lua: 'apt install lua5.4'",
    words: (parsed) => ['-e', `package.path=${LUA_PATH}package.path`, ...interpreterFlags(parsed)],
  },
  {
    name: 'perl',
    aliases: ['pl'],
    extensions: ['.pl'],
    comments: HASH_COMMENTS,
    commands: ['perl'],
    install: "Perl: 'apt install perl'",
    words: (parsed) => [`-I${Place.build}`, `-I${Place.base}`, ...interpreterFlags(parsed)],
    // Given the script itself, Perl would run its shebang, and so polyrun, for ever.
    header: perlHeader,
  },
  {
    name: 'ruby',
    aliases: ['rb'],
    extensions: ['.rb'],
    comments: HASH_COMMENTS,
    commands: ['ruby'],
    install: "Ruby: 'apt install ruby'",
    words: (parsed) => [`-I${Place.build}`, ...interpreterFlags(parsed)],
    loader: ({ script }) => ['-e', RUBY_LOADER, String(1 + (script.linesBefore ?? 0))],
  },
  {
    name: 'sbcl',
    aliases: ['lisp'],
    extensions: ['.lisp'],
    comments: { line: [';'], block: ['#|', '|#'] },
    commands: ['sbcl'],
    install: "SBCL: 'apt install sbcl'",
    words: (parsed) => [...interpreterFlags(parsed).filter((flag) => flag !== '--script'), '--script'],
  },
];
