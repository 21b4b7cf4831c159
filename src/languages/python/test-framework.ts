// Which runner a script's tests need. pytest runs both kinds, so it gets every script that is in doubt.
import { pythonTokens } from '../../util/python-tokens.js';

interface Line {
  indent: number;
  /** Its tokens, with every string as one quote. */
  words: string[];
}

interface ClassOutline {
  name: string;
  bases: string[];
  hasTests: boolean;
}

function* logicalLines(code: string): Generator<Line> {
  let line: Line = { indent: 0, words: [] };
  let lineStart = 0;
  let brackets = 0;
  for (const { kind, start, end } of pythonTokens(`${code}\n`)) {
    if (kind === 'newline' && brackets <= 0) {
      if (line.words.length > 0) yield line;
      line = { indent: 0, words: [] };
      lineStart = end;
    }
    if (kind === 'newline' || kind === 'comment') continue;
    const word = kind === 'string' ? '"' : code.slice(start, end);
    if (line.words.length === 0) line.indent = start - lineStart;
    if ('([{'.includes(word)) brackets++;
    if (')]}'.includes(word)) brackets--;
    line.words.push(word);
  }
}

/** The names that an import statement binds. */
function importedNames(words: string[]): string[] {
  if (words[0] !== 'from') return [];
  const names = words.slice(words.indexOf('import') + 1);
  return names.filter((_, index) => names[index + 1] !== 'as');
}

/** The module's classes, its other names for `TestCase`, and whether it has something that only pytest runs. */
function outline(code: string): { classes: ClassOutline[]; aliases: string[]; needsPytest: boolean } {
  const classes: ClassOutline[] = [];
  const aliases: string[] = [];
  let needsPytest = false;
  // The outermost class or function that the line is in.
  let outer: { indent: number; owner?: ClassOutline } | undefined;
  for (const { indent, words } of logicalLines(code)) {
    if (outer && indent <= outer.indent) outer = undefined;
    const [keyword, name = ''] = words[0] === 'async' ? words.slice(1) : words;
    const isTest = keyword === 'def' && name.startsWith('test');
    if (words.includes('import') && words.includes('pytest')) needsPytest = true;
    if (outer) {
      if (outer.owner && isTest) outer.owner.hasTests = true;
    } else if (keyword === 'class') {
      const bases = words.slice(2, words.indexOf(':')).filter((word) => /^\w/.test(word) && word !== 'object');
      outer = { indent, owner: { name, bases, hasTests: false } };
      classes.push(outer.owner as ClassOutline);
    } else if (keyword === 'def') {
      outer = { indent };
      needsPytest ||= isTest;
    } else {
      needsPytest ||= importedNames(words).some((each) => each.startsWith('test_'));
      for (const [index, word] of words.entries())
        if (word === 'as' && words[index - 1]?.endsWith('TestCase')) aliases.push(words[index + 1] ?? '');
    }
  }
  return { classes, aliases, needsPytest };
}

export function testFramework(code: string): 'unittest' | 'pytest' {
  const { classes, aliases, needsPytest } = outline(code);
  const known = new Set(aliases);
  const cases = classes.filter(({ name, bases }) => {
    const isCase = bases.some((base) => base.endsWith('TestCase') || known.has(base));
    if (isCase) known.add(name);
    return isCase;
  });
  const mixins = new Set(cases.flatMap(({ bases }) => bases));
  const others = classes.filter(({ name }) => name.startsWith('Test') && !known.has(name) && !mixins.has(name));
  const hasOthers = others.some(({ bases, hasTests }) => hasTests || bases.length > 0);
  return cases.length > 0 && !needsPytest && !hasOthers ? 'unittest' : 'pytest';
}
