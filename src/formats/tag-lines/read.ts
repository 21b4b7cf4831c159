// Splits a tag-line file into its preface's options and its sections.
import path from 'node:path';
import { errorAt } from '../../model/errors.js';
import { enforceLimit } from '../../model/limits.js';
import type { Runner } from '../../model/runner.js';
import {
  DEFAULT_HEAD,
  NAMED,
  problemOf,
  type Section,
  type SectionFile,
  type SectionOptions,
  VARIABLE,
  type Variable,
  type Word,
} from '../../model/sections.js';
import { parseShebang } from '../../model/shebang.js';
import { shebangOf } from '../../util/text.js';
import { findMarker } from '../markers.js';

const DATA_EXTENSIONS: string[] = [
  ...[
    'txt',
    'json',
    'yaml',
    'yml',
    'toml',
    'csv',
    'tsv',
    'md',
    'html',
    'css',
    'xml',
    'svg',
    'ini',
    'conf',
    'cfg',
    'env',
    'sql',
  ],
  ...['awk', 'sed', 'jq', 'h', 'hpp', 'php', 'r', 'tcl', 'zsh', 'fish', 'mk', 'swift', 'scala', 'jl', 'erl'],
];
const OPENS_BLOCK = /(?:(?:---|\+\+\+)[ \t]+polyrun|scriptisto-begin|\/\/\/ script|```cargo)[ \t]*$|cargo-deps:/;
/** The summary of the syntax that aliesce's starter file has among its notes. */
const SYNTAX_NOTE = /^###\s*\[\s*label\b/;
/** A variable's value may be in quotes, so that it can hold blanks. */
const PREFACE_WORD = /(?<=(?:^|\s)--var\s+)(\w+=)(?:"([^"]*)"|'([^']*)')(?!\S)|\S+/g;
/** It looks like a space, but only a space parts the words of a tag line. */
const ODD_BLANK = /[^\S ]|\u200b/;
const PREFACE_OPTIONS: Record<string, keyof SectionOptions> = {
  '-o': 'only',
  '--only': 'only',
  '-d': 'dest',
  '--dest': 'dest',
  '--head': 'head',
  '--keep-going': 'keepGoing',
  '--var': 'variables',
  '-l': 'list',
  '--list': 'list',
};

export interface TagLineHints {
  runner?: Runner;
  /** Whether the file's name or `--lang` gives it a language. */
  hasLanguage: boolean;
  /** Of every language, with their dots. */
  extensions: string[];
  given: SectionOptions;
  /** The caller has said that this is such a file. */
  isCertain?: boolean;
}

export function isTagLine(line: string, head: string): boolean {
  return line.startsWith(head) && line[head.length] !== head.at(-1) && !SYNTAX_NOTE.test(line);
}

/** Undefined for a file of another kind. */
export function readTagLines(text: string, hints: TagLineHints): SectionFile | undefined {
  const { runner, given } = hints;
  const isCertain = hints.isCertain || runner === 'aliesce' || given.head !== undefined;
  if (!isCertain && (runner || hints.hasLanguage)) return undefined;
  const rules = runner !== 'aliesce' && parseShebang(text)?.name === 'polyrun' ? 'polyrun' : 'aliesce';
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const known = new Set([...hints.extensions.map((each) => each.slice(1)), ...DATA_EXTENSIONS]);
  const isKnown = (file = ''): boolean => known.has(path.basename(file).split('.').at(-1) as string);
  const stated = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined && value !== false),
  );
  const preface: SectionOptions = {};
  let options: SectionOptions = stated;
  const sections: Section[] = [];
  const declared: (Variable & { line: number })[] = [];
  const variables = (): Map<string, Variable> =>
    new Map(
      [...declared, ...(given.shebangVariables ?? []), ...(given.variables ?? [])].map((each) => [each.name, each]),
    );
  const hasVariable = (word = ''): boolean => [...word.matchAll(NAMED)].some(([, name = '']) => variables().has(name));
  for (const [index, line] of lines.entries()) {
    const head = options.head ?? DEFAULT_HEAD;
    if (index === 0 && shebangOf(line)) continue;
    const own = sections.length === 0 ? optionsOn(line) : undefined;
    if (own && !isTagLine(line, head)) {
      const { variables: onLine = [], ...others } = own;
      for (const variable of onLine) declared.push({ ...variable, line: index + 1 });
      Object.assign(preface, others);
      options = rules === 'polyrun' ? { ...preface, ...stated } : { ...stated, ...preface };
    } else if (isTagLine(line, head)) {
      const section = {
        number: sections.length + 1,
        line: index + 1,
        body: [],
        ...readTag(line, head.length, isKnown),
      };
      const named = section.path?.text ?? section.data.split(/ +/)[1];
      const isFileName = isKnown(named) || hasVariable(named) || isKnown(named?.split(ODD_BLANK)[0]);
      if (sections.length === 0 && !isCertain && !isFileName) return undefined;
      refuseOddBlanks(section, isKnown);
      enforceLimit('sections', sections.push(section), { position: { line: index + 1, column: 1 } });
    } else if (sections.length > 0) sections.at(-1)?.body.push(line);
    else if (!isCertain && findMarker([line], OPENS_BLOCK)) return undefined;
  }
  if (sections.length === 0 && !isCertain) return undefined;
  for (const variable of declared) {
    const problem = problemOf(variable);
    if (problem) throw errorAt({ line: variable.line, column: 1 }, problem);
  }
  return { rules, options, variables: variables(), sections };
}

/** Such a blank may be a part of a file's name or of quoted text. After an extension or a program it is a slip. */
function refuseOddBlanks({ path: file, command: [program], line }: Section, isKnown: (file?: string) => boolean): void {
  for (const word of [file, program]) {
    const blank = word && ODD_BLANK.exec(word.text);
    if (!word || !blank) continue;
    const before = word.text.slice(0, blank.index);
    const isSlip = word === file ? before === '!' || isKnown(before) : !/["'\\]/.test(before);
    if (!isSlip || (word === file && program && isKnown(word.text))) continue;
    const code = `U+${blank[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
    const name = { '\t': 'a tab', '\xa0': 'a no-break space' }[blank[0]] ?? 'an unusual space';
    const position = { line, column: word.column + blank.index };
    throw errorAt(position, `this tag line has ${name} (${code}) between two words`, 'replace it with a plain space');
  }
}

/** A line counts only if it holds nothing but options and perhaps a comment, so that prose sets nothing. */
function optionsOn(line: string): SectionOptions | undefined {
  const text = line.replace(/^\s*(#|\/\/)\s/, '').trim();
  if (!text.startsWith('-')) return undefined;
  const words = [...text.matchAll(PREFACE_WORD)].map(([word, name, double, single]) =>
    name ? name + (double ?? single) : word,
  );
  const variables: Variable[] = [];
  const options: Record<string, string | boolean> = {};
  for (let word = words.shift(); word !== undefined && !/^(#|\/\/)/.test(word); word = words.shift()) {
    const name = Object.hasOwn(PREFACE_OPTIONS, word) ? PREFACE_OPTIONS[word] : undefined;
    const value = name === 'keepGoing' || name === 'list' ? true : words.shift();
    if (!name || value === undefined) return undefined;
    if (name === 'variables') {
      const match = VARIABLE.exec(String(value));
      if (!match) return undefined;
      variables.push({ name: match[1] as string, value: match[2] });
    } else options[name] = value;
  }
  return { ...options, variables };
}

function itemsOf(line: string, from: number): Word[] {
  return [
    ...line
      .slice(from)
      .trimEnd()
      .matchAll(/^\s*([^ ]+)|([^ ]+)/g),
  ].map((match) => {
    const text = match[1] ?? match[0];
    return { text, column: from + match.index + match[0].length - text.length + 1 };
  });
}

/** The first `#` ends a label, unless it is plainly a part of a command. */
function labelEnd(line: string, from: number, isKnown: (file?: string) => boolean): number | undefined {
  const at = line.indexOf('#', from);
  if (at < 0) return undefined;
  const [before, after] = [line.slice(from, at), line.slice(at + 1)].map((part) =>
    part.split(' ').filter((word) => word !== '' && word !== '!'),
  ) as [string[], string[]];
  const isInsideWord = line[at - 1] !== ' ' && (line[at + 1] ?? ' ') !== ' ';
  return before.length > 1 && !isKnown(after[0]) && (isKnown(before[0]) || isInsideWord) ? undefined : at;
}

function readTag(
  line: string,
  from: number,
  isKnown: (file?: string) => boolean,
): Omit<Section, 'number' | 'line' | 'body'> {
  const end = labelEnd(line, from, isKnown);
  const start = end === undefined ? from : end + 1;
  const [file, ...rest] = itemsOf(line, start);
  const tag = { tag: line, label: line.slice(from, end ?? from), data: line.slice(start).trim() };
  if (!file || file.text === '!') return { ...tag, command: [], skipped: file ? 'bypassed' : 'no data' };
  let next = 0;
  while (rest[next]?.text === '+' && !['!', '+', undefined].includes(rest[next + 1]?.text)) next += 2;
  const paths = { path: file, otherPaths: rest.slice(0, next).filter((_, index) => index % 2 === 1) };
  const command = rest.slice(next);
  if (command[0]?.text === '!') return { ...tag, ...paths, command: [], skipped: 'held' };
  return { ...tag, ...paths, command, skipped: command.length === 0 ? 'no command' : undefined };
}
