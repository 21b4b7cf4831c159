// Finds JBang's directives. As in JBang, they may stand on any line, though only in the first column.
import type { Position } from '../../util/text.js';

const DIRECTIVE = /^\/\/([A-Z][A-Z_]+(?::[A-Z_]+)?)(?:[ \t]+|$)/;
const REMARK = /\s\/\/\s.*/;
const LIST_ITEM = /(?:"[^"]*"|'[^']*'|\$?\{[^}]*\}|[[(][^\s\])]*[\])]|[^\s,;"'])+/g;
const OPTION = /(?:"[^"]*"|'[^']*'|\$\{[^}]*\}|\S)+/g;
const GRAB = /@(Grab|GrabResolver)\(([^)]*)\)/g;

export const LISTS: string[] = ['DEPS', 'REPOS', 'SOURCES', 'FILES'];
export const HONOURED: string[] = [
  ...[...LISTS, 'JAVA', 'PREVIEW', 'MAIN', 'PROPS'],
  ...['COMPILE_OPTIONS', 'JAVAC_OPTIONS', 'RUNTIME_OPTIONS', 'JAVA_OPTIONS'],
  // These change nothing about a run.
  ...['DESCRIPTION', 'DOCS', 'GAV', 'NOINTEGRATIONS'],
];
const NOT_HONOURED: string[] = [
  'MODULE',
  'MANIFEST',
  'JAVAAGENT',
  'CDS',
  'NATIVE_OPTIONS',
  'KOTLIN',
  'GROOVY',
  'Q:CONFIG',
];

export interface Item extends Position {
  text: string;
  /** Of what is written, with its quotes. */
  length: number;
  /** It is from the command line, where `${name}` is only text. */
  isLiteral?: boolean;
}

export interface Directive extends Position {
  name: string;
  items: Item[];
  /** It is an annotation, on a line of code. */
  isGrab?: boolean;
}

function unquoted(word: string): string {
  return word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
}

export function optionsIn(value: string): string[] {
  return (value.match(OPTION) ?? []).map(unquoted);
}

function itemsOf(name: string, value: string, line: number, from: number): Item[] {
  const isList = LISTS.includes(name);
  return [...value.matchAll(isList ? LIST_ITEM : OPTION)].map((match) => ({
    text: unquoted(match[0]),
    line,
    column: from + match.index + 1,
    length: match[0].length,
  }));
}

function grabsOn(text: string, line: number): Directive[] {
  const code = text.slice(0, /(?<!:)\/\/|^\s*\*/.exec(text)?.index);
  return [...code.matchAll(GRAB)].flatMap((match) => {
    const [whole, kind, inside = ''] = match;
    const named = Object.fromEntries(
      [...inside.matchAll(/(\w+)\s*=\s*"([^"]*)"/g)].map(([, key, value]) => [key, value]),
    );
    const alone = named.value ?? /^\s*"([^"]*)"\s*$/.exec(inside)?.[1];
    const coordinates =
      [named.group, named.module, named.version, named.classifier].filter(Boolean).join(':') +
      (named.ext ? `@${named.ext}` : '');
    const item = alone ?? (kind === 'Grab' ? coordinates : [named.name, named.root].filter(Boolean).join('='));
    const position = { line, column: match.index + 1 };
    const items = [{ ...position, text: item, length: whole.length }];
    return item === '' ? [] : { ...position, name: kind === 'Grab' ? 'DEPS' : 'REPOS', items, isGrab: true };
  });
}

export function directivesIn(lines: string[]): Directive[] {
  return lines.flatMap((text, index) => {
    const [start, name = ''] = DIRECTIVE.exec(text) ?? [];
    if (start === undefined) return text.includes('@Grab') ? grabsOn(text, index + 1) : [];
    if (!HONOURED.includes(name) && !NOT_HONOURED.includes(name)) return [];
    const value = text
      .slice(start.length - 1)
      .replace(REMARK, '')
      .slice(1);
    return { name, line: index + 1, column: 1, items: itemsOf(name, value, index + 1, start.length) };
  });
}
