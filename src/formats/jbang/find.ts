// Decides whether a Java script's comments are JBang's directives.
import type { Manifest } from '../../model/manifest.js';
import type { ManifestMatch } from '../markers.js';
import { type Directive, directivesIn } from './directives.js';
import type { JBangHints } from './read.js';

const COORDINATES = /^[\w.${}-]+:[\w.${}-]+:|^https:\/\//;
const FILE = /\w\.\w+$|[*/=]/;
/** Comments, and the statements that come before a file's first declaration. */
const HEAD = /^(?:\s+|#!.*|\/\/.*|\/\*[\s\S]*?\*\/|(?:package|import)\s[^;]*;)*/;
/** A text block, and what may hold its three quotes without opening one. */
const QUOTED = /\/\/.*|\/\*[\s\S]*?\*\/|"""(?:\\[\s\S]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

/** In a script that does not name JBang, `//MAIN Method` is only a comment, and so is `//JAVA 8` among the code. */
function isUnmistakable({ name, items, line, isGrab }: Directive, text: string): boolean {
  const words = items.map((item) => item.text);
  const [first = ''] = words;
  if (isGrab) return false;
  if (name === 'DEPS') return COORDINATES.test(first);
  if (name === 'SOURCES') return first.endsWith('.java');
  if (name.endsWith('_OPTIONS')) return first.startsWith('-');
  if (line > (HEAD.exec(text)?.[0] ?? '').split('\n').length) return false;
  if (name === 'PREVIEW') return words.length === 0;
  if (name === 'FILES') return /\w\.\w+$|\*/.test(first) && words.every((word) => FILE.test(word));
  if (words.length !== 1) return false;
  if (name === 'JAVA') return /^\d+\+?$/.test(first);
  const classes = [...text.matchAll(/\b(?:class|record|enum|interface)\s+([\w$]+)/g)].map(([, each]) => each);
  return name === 'MAIN' && (/^([a-z]\w*\.)+[A-Z]\w*$/.test(first) || classes.includes(first));
}

function hasUnmistakable(lines: string[]): boolean {
  const text = lines.join('\n').replace(QUOTED, (each) => (each.startsWith('"""') ? each.replace(/.+/g, '""') : each));
  return directivesIn(text.split('\n')).some((each) => isUnmistakable(each, text));
}

/** With `isMeant` the script is JBang's even if it has no directive. */
export function findJBang(lines: string[], isMeant: boolean, hints: JBangHints): ManifestMatch<Manifest>[] {
  const directives = directivesIn(lines);
  const hasGrab =
    directives.some(({ isGrab }) => isGrab) && lines.some((line) => /^import groovy\.lang\.(Grab|\*)/.test(line));
  if (!isMeant && !hasGrab && (directives.length === 0 || !hasUnmistakable(lines))) return [];
  const ownLines = directives.filter(({ isGrab }) => !isGrab).map(({ line }) => line);
  const position = { line: ownLines[0] ?? 1, column: 1 };
  const read = async (): Promise<Manifest> => (await import('./read.js')).readJBang(directives, hints);
  return [{ name: "JBang's directives", position, last: ownLines.at(-1) ?? 1, ownLines, read }];
}
