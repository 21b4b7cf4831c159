// A section's command, as a line of the driver.
import { errorAt } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import type { Script } from '../../model/script.js';
import { NAMED, PLACEHOLDER, type Section, type SectionFile, type Word } from '../../model/sections.js';
import type { Options } from '../../model/settings.js';
import { quote } from '../../util/shell.js';
import { suggest } from '../../util/suggest.js';
import { type SavePath, withValues } from './saving.js';
import { isDefined } from './variables.js';

const LISTS: Record<string, 'deps' | 'features'> = { '-d': 'deps', '--dep': 'deps', '--features': 'features' };
const OPTIONS: string[] = ['--debug', '--lang', '--toolchain', ...Object.keys(LISTS)];

const SHELL_TOKEN =
  />(\+?\d+)?<|>\{([A-Za-z_]\w*)\}<|\\(?!>(?:\+?\d*|\{\w+\})<).?|\$?[(']|[)"`]|(?<=(?:[;&|(){`]|\b(?:then|do|else))\s*)(?:case|esac)(?![^\s;&|)`])/g;
/** What ends each construct that quotes do not hold. Inside a `case`, a bracket ends a pattern and nothing else. */
const CLOSERS: Record<string, string> = { '(': ')', '"': '"', "'": "'", "$'": "$'", case: 'esac' };

function hasPlaceholder({ command }: Section): boolean {
  return command.some(({ text }) => text.search(PLACEHOLDER) >= 0);
}

/** For `polyrun [OPTIONS]` and `polyrun [OPTIONS] >< ...`: the options, and the column at which the rest starts. */
export function polyrunCall(
  section: Section,
  textOf = (word: Word): string => word.text,
): { options: Options; rest: number } | undefined {
  const [program, ...items] = section.command;
  if (program?.text !== 'polyrun') return undefined;
  const options: Options = {};
  for (let item = items.shift(); item; item = items.shift()) {
    if (/^>0*<$/.test(item.text)) return { options, rest: item.column + item.text.length };
    const [, name = '', attached] = /^([^=]*)(?:=(.*))?$/s.exec(item.text) ?? [];
    const position = { line: section.line, column: item.column };
    if (!name.startsWith('-')) {
      // Such as `polyrun test ><`, which is a shell command like any other.
      if (hasPlaceholder(section)) return undefined;
      throw errorAt(
        position,
        `'${item.text}' is not an option of polyrun`,
        `to pass it on, write: polyrun >< ${item.text}`,
      );
    }
    if (!OPTIONS.includes(name))
      throw errorAt(position, `unknown option '${name}'`, suggest(name, OPTIONS, 'options here'));
    const word =
      attached === undefined && name !== '--debug'
        ? items.shift()
        : { text: attached ?? '', column: item.column + name.length + 1 };
    if (word === undefined) throw errorAt(position, `${name} needs a value`);
    const value = name === '--debug' ? '' : textOf(word);
    const list = LISTS[name];
    if (list) Object.assign(options, { [list]: [...(options[list] ?? []), value] });
    else Object.assign(options, { [name.slice(2)]: value || name === '--debug' });
  }
  return { options, rest: Infinity };
}

/** The words of a command whose values the Plan depends on. The others get theirs at each run. */
export function plannedWords(section: Section): Word[] {
  const { command } = section;
  if (command[0]?.text !== 'polyrun') return hasPlaceholder(section) ? [] : command.slice(0, 1);
  const end = command.findIndex(({ text }) => /^>0*<$/.test(text));
  return end < 0 ? command : command.slice(0, end);
}

/** One word of `sh`, which no program can take for an option. */
export function pathWord({ isInOutput, path }: SavePath): string {
  return isInOutput ? `"$POLYRUN_OUTPUT_DIR"/${quote(path)}` : quote(path.replace(/^-/, './-'));
}

/** One word of `sh` for `>{name}<`. */
function valueWord(name: string, section: Section, file: SectionFile, script: Script): string | undefined {
  if (!isDefined(name, file)) return undefined;
  if (file.variables.has(name)) return `"$${name}"`;
  if (name === 'source') return '"$POLYRUN_SCRIPT"';
  if (name === 'dir') return '"$POLYRUN_OUTPUT_DIR"';
  return quote(withValues({ text: `>{${name}}<`, column: 1 }, section, file, script));
}

type ValueOf = (name: string) => string | undefined;

/** A word of a command that no shell reads. */
function plainWord({ text }: Word, wordOf: ValueOf): string {
  const parts = text.split(NAMED);
  return parts
    .map((part, index) => (index % 2 ? (wordOf(part) ?? quote(`>{${part}}<`)) : part && quote(part)))
    .join('');
}

/** Puts each path and value in as one word, whatever quotes are open around its placeholder. */
function withWords(command: string, pathOf: (number: number) => string, wordOf: ValueOf): string {
  const open: string[] = [];
  return command.replace(SHELL_TOKEN, (token, digits, name) => {
    const inside = open.at(-1);
    const quoteMark = inside === '"' || inside === "'" || inside === "$'" ? inside : '';
    if (token.startsWith('>')) {
      const word = name ? wordOf(name) : pathOf(Number(digits ?? 0));
      if (word === undefined) return token;
      // Backquotes are read before the quotes between them.
      return quoteMark.slice(-1) + (open.includes('`') ? word.replace(/[\\`]/g, '\\$&') : word) + quoteMark;
    }
    if (inside === "'") {
      if (token.endsWith("'")) open.pop();
    } else if (inside === "$'") {
      if (token === "'" || token === "$'") open.pop();
    } else if (token === inside) open.pop();
    else if (token === '$(' || token === '`') open.push(token === '`' ? token : ')');
    else if (!quoteMark && CLOSERS[token]) open.push(CLOSERS[token]);
    return token;
  });
}

/** A command that ends in `exec`. `pathOf(0)` is the section's own path. */
export function commandLine(
  section: Section,
  file: SectionFile,
  script: Script,
  pathOf: (number: number) => string,
): string {
  const { command, tag, number, line } = section;
  const [first, ...words] = command as [Word, ...Word[]];
  const { column } = first;
  if (tag.includes('\0'))
    throw errorAt({ line, column: tag.indexOf('\0') + 1 }, 'a tag line must not hold a zero byte');
  const wordOf: ValueOf = (name) => valueWord(name, section, file, script);
  const isKnownNow = !hasPlaceholder(section) && !first.text.includes('>{dir}<');
  const program = isKnownNow ? withValues(first, section, file, script) : first.text;
  if (program.startsWith('-'))
    throw errorAt({ line, column }, `'${program}' is not a program`, 'the path comes first, then the program');
  const caller = file.rules === 'polyrun' ? ' "$@"' : '';
  const call = polyrunCall(section);
  if (call && tag.slice(call.rest - 1).trim() === '') return Place.sectionExec(number) + caller;
  if (!hasPlaceholder(section))
    return `exec ${[first, ...words].map((word) => plainWord(word, wordOf)).join(' ')} ${pathOf(0)}${caller}`;
  const written = tag.slice((call?.rest ?? column) - 1).trimEnd();
  const rest = withWords(written, pathOf, wordOf);
  // Where nothing can follow the program, it takes the shell's place, so that signals reach it.
  const own = /[;|]|(?<![<>])&(?!>)/.test(written) ? Place.sectionCommand(number) : Place.sectionLastCommand(number);
  return `exec bash -c -- ${quote(call ? own + rest : rest)} "$0"${caller}`;
}
