// Splits a tag-line file into its preface's options and its sections.
import path from 'node:path';
import { enforceLimit } from '../../model/limits.js';
import type { Runner } from '../../model/runner.js';
import { DEFAULT_HEAD, type Section, type SectionFile, type SectionOptions, type Word } from '../../model/sections.js';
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
const PREFACE_OPTIONS: Record<string, keyof SectionOptions> = {
  '-o': 'only',
  '--only': 'only',
  '-d': 'dest',
  '--dest': 'dest',
  '--head': 'head',
  '--keep-going': 'keepGoing',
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
  for (const [index, line] of lines.entries()) {
    const head = options.head ?? DEFAULT_HEAD;
    if (index === 0 && shebangOf(line)) continue;
    const own = sections.length === 0 ? optionsOn(line) : undefined;
    if (own && !isTagLine(line, head)) {
      Object.assign(preface, own);
      options = rules === 'polyrun' ? { ...preface, ...stated } : { ...stated, ...preface };
    } else if (isTagLine(line, head)) {
      const section = {
        number: sections.length + 1,
        line: index + 1,
        body: [],
        ...readTag(line, head.length, isKnown),
      };
      const named = section.path?.text ?? section.data.split(/ +/)[1];
      if (sections.length === 0 && !isCertain && !isKnown(named)) return undefined;
      enforceLimit('sections', sections.push(section), { position: { line: index + 1, column: 1 } });
    } else if (sections.length > 0) sections.at(-1)?.body.push(line);
    else if (!isCertain && findMarker([line], OPENS_BLOCK)) return undefined;
  }
  return sections.length > 0 || isCertain ? { rules, options, sections } : undefined;
}

/** A line counts only if it holds nothing but options and perhaps a comment, so that prose sets nothing. */
function optionsOn(line: string): SectionOptions | undefined {
  const words = line
    .replace(/^\s*(#|\/\/)\s/, '')
    .trim()
    .split(/\s+/);
  const options: Record<string, string | boolean> = {};
  for (let word = words.shift(); word !== undefined && !/^(#|\/\/)/.test(word); word = words.shift()) {
    const name = Object.hasOwn(PREFACE_OPTIONS, word) ? PREFACE_OPTIONS[word] : undefined;
    const value = name === 'keepGoing' || name === 'list' ? true : words.shift();
    if (!name || value === undefined) return undefined;
    options[name] = value;
  }
  return options;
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
  const [file, ...command] = itemsOf(line, start);
  const tag = { tag: line, label: line.slice(from, end ?? from), data: line.slice(start).trim() };
  if (!file || file.text === '!') return { ...tag, command: [], skipped: file ? 'bypassed' : 'no data' };
  if (command[0]?.text === '!') return { ...tag, path: file, command: [], skipped: 'held' };
  return { ...tag, path: file, command, skipped: command.length === 0 ? 'no command' : undefined };
}
