// Reads a replaced tool's command line from a table of its flags.
import { PolyrunError, usageError } from '../../model/errors.js';
import { table } from '../../util/format.js';
import { didYouMean } from '../../util/suggest.js';

export interface Flag {
  /** The last is the one by which it is known. */
  names: string[];
  /** What to call its values. One that ends in `...` takes words up to the next option. */
  values?: string[];
  help: string;
  excludes?: string[];
  /** One of these must be given too. */
  needs?: string[];
}

export interface Flags {
  /** The values of each flag that was given, in order. */
  given: Map<string, string[]>;
  /** The indexes of the other words, up to `rest`. */
  operands: number[];
  /** The index at which reading stopped: after `--`, after the first operand if asked, or at the end. */
  rest: number;
  /** The index of the last word that a `...` flag took, and that flag. */
  lastGreedy?: { index: number; name: string };
}

export const HELP_AND_VERSION: Flag[] = [
  { names: ['-h', '--help'], help: 'Show this page' },
  { names: ['-V', '--version'], help: 'Show the version' },
];

export function readFlags(flags: Flag[], words: string[], from: number, stopsAtOperand: boolean): Flags {
  const result: Flags = { given: new Map(), operands: [], rest: words.length };
  const isOption = (word: string): boolean => /^-./s.test(word);
  const queue: string[] = [];
  for (let index = from; queue.length > 0 || index < words.length; ) {
    const word = queue.pop() ?? (words[index++] as string);
    if (word === '--' || (!isOption(word) && result.operands.push(index - 1) && stopsAtOperand)) {
      result.rest = index;
      break;
    }
    if (!isOption(word)) continue;
    const [, spelt = word, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(word) ?? /^(-.)=?(.+)?$/s.exec(word) ?? [];
    const { names, values: labels = [] } = flagNamed(flags, spelt);
    const name = names.at(-1) as string;
    const values: string[] = [];
    if (attached !== undefined && labels.length > 0) values.push(attached);
    else if (attached !== undefined && word.startsWith('--')) throw usageError(`${spelt} takes no value`);
    else if (attached !== undefined) queue.push(`-${attached}`);
    const isGreedy = labels[0]?.endsWith('...') && attached === undefined;
    while (index < words.length && (values.length < labels.length || (isGreedy && !isOption(words[index] as string)))) {
      if (values.length >= labels.length) result.lastGreedy = { index, name };
      values.push(words[index++] as string);
    }
    if (values.length < labels.length) throw usageError(`${spelt} needs ${labels.join(' and ')}`);
    result.given.set(name, [...(result.given.get(name) ?? []), ...values]);
  }
  checkCombination(flags, result.given);
  return result;
}

/** As `readFlags`, but what cannot be read is set aside, where a command line would be refused. */
export function readKnownFlags(flags: Flag[], words: string[]): { given: Flags['given']; unread: string[] } {
  const given: Flags['given'] = new Map();
  const unread: string[] = [];
  const alone = flags.map(({ names, values, help }) => ({ names, values, help }));
  for (let index = 0; index < words.length; ) {
    const found = readOneWord(alone, words.slice(index));
    if (!found) unread.push(words[index] as string);
    for (const [name, values] of found?.given ?? []) given.set(name, [...(given.get(name) ?? []), ...values]);
    index += found?.length ?? 1;
  }
  return { given, unread };
}

/** The flags in the first word, and how many words they take with their values. */
function readOneWord(flags: Flag[], words: string[]): { given: Flags['given']; length: number } | undefined {
  const most = 1 + Math.max(0, ...flags.map(({ values = [] }) => values.length));
  for (let length = 1; length <= most; length++) {
    try {
      const { given, operands } = readFlags(flags, words.slice(0, length), 0, false);
      return operands.length === 0 ? { given, length } : undefined;
    } catch (error) {
      if (!(error instanceof PolyrunError)) throw error;
    }
  }
  return undefined;
}

function flagNamed(flags: Flag[], spelt: string): Flag {
  const flag = flags.find(({ names }) => names.includes(spelt));
  if (flag) return flag;
  const hint = didYouMean(
    spelt,
    flags.flatMap(({ names }) => names.slice(-1)),
  );
  throw usageError(`unknown option '${spelt}'`, hint ?? '--help lists the options');
}

function checkCombination(flags: Flag[], given: Flags['given']): void {
  for (const { names, excludes = [], needs } of flags) {
    const name = names.at(-1) as string;
    if (!given.has(name)) continue;
    const clash = excludes.find((other) => given.has(other));
    if (clash) throw usageError(`${name} cannot be used with ${clash}`);
    if (needs && !needs.some((other) => given.has(other))) throw usageError(`${name} needs ${needs.join(' or ')}`);
  }
}

export function helpPage(usage: string[], flags: Flag[]): string {
  const rows = flags.map(({ names, values = [], help }) => [`  ${[names.join(', '), ...values].join(' ')}`, help]);
  return `Usage: ${usage.join('\n       ')}\n\nThis command is polyrun under another name.\n\nOptions:\n${table(rows)}`;
}
