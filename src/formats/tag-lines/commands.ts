// A section's command, as a line of the driver.
import { errorAt } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { PLACEHOLDER, type Section } from '../../model/sections.js';
import type { Options } from '../../model/settings.js';
import { quote, quoteAll } from '../../util/shell.js';
import { suggest } from '../../util/suggest.js';
import type { SavePath } from './saving.js';

const LISTS: Record<string, 'deps' | 'features'> = { '-d': 'deps', '--dep': 'deps', '--features': 'features' };
const OPTIONS: string[] = ['--debug', '--lang', '--toolchain', ...Object.keys(LISTS)];

function hasPlaceholder({ command }: Section): boolean {
  return command.some(({ text }) => text.search(PLACEHOLDER) >= 0);
}

/** For `polyrun [OPTIONS]` and `polyrun [OPTIONS] >< ...`: the options, and the column at which the rest starts. */
export function polyrunCall(section: Section): { options: Options; rest: number } | undefined {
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
    const value = name === '--debug' ? '' : (attached ?? items.shift()?.text);
    if (value === undefined) throw errorAt(position, `${name} needs a value`);
    const list = LISTS[name];
    if (list) Object.assign(options, { [list]: [...(options[list] ?? []), value] });
    else Object.assign(options, { [name.slice(2)]: value || name === '--debug' });
  }
  return { options, rest: Infinity };
}

/** One word of `sh`, which no program can take for an option. */
export function pathWord({ isInOutput, path }: SavePath): string {
  return isInOutput ? `"$POLYRUN_OUTPUT_DIR"/${quote(path)}` : quote(path.replace(/^-/, './-'));
}

/** Puts each path in as one word, whatever quotes are open around its placeholder. */
function withPaths(command: string, pathOf: (number: number) => string): string {
  const open: string[] = [];
  return command.replace(/>(\+?\d+)?<|\\(?!>\+?\d*<).?|\$?\(|[)"'`]/g, (token, digits) => {
    const inside = open.at(-1);
    const quoteMark = inside === '"' || inside === "'" ? inside : '';
    if (token.startsWith('>')) return quoteMark + pathOf(Number(digits ?? 0)) + quoteMark;
    if (inside === "'" ? token.endsWith("'") : token === inside) open.pop();
    else if (inside !== "'" && (token === '$(' || token === '`' || (!quoteMark && /^[("']$/.test(token))))
      open.push(token.endsWith('(') ? ')' : token);
    return token;
  });
}

/** A command that ends in `exec`. `pathOf(0)` is the section's own path. */
export function commandLine(section: Section, pathOf: (number: number) => string, passesArguments: boolean): string {
  const { command, tag, number, line } = section;
  const [{ text: program, column }] = command as [Section['command'][0]];
  if (tag.includes('\0'))
    throw errorAt({ line, column: tag.indexOf('\0') + 1 }, 'a tag line must not hold a zero byte');
  if (program.startsWith('-'))
    throw errorAt({ line, column }, `'${program}' is not a program`, 'the path comes first, then the program');
  const caller = passesArguments ? ' "$@"' : '';
  const call = polyrunCall(section);
  if (call && tag.slice(call.rest - 1).trim() === '') return Place.sectionExec(number) + caller;
  if (!hasPlaceholder(section)) return `exec ${quoteAll(command.map(({ text }) => text))} ${pathOf(0)}${caller}`;
  const rest = withPaths(tag.slice((call?.rest ?? column) - 1).trimEnd(), pathOf);
  return `exec bash -c -- ${quote(call ? Place.sectionCommand(number) + rest : rest)} "$0"${caller}`;
}
