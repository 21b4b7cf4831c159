// Python's lexical rules, as of 3.14. Code that older versions accept comes out the same.

export interface PythonToken {
  /** A `word` is a name, a keyword or a number. A `string` includes the replacement fields of an f-string. */
  kind: 'word' | 'string' | 'comment' | 'newline' | 'symbol';
  start: number;
  end: number;
}

interface Literal {
  quote: string;
  hasFields: boolean;
}

/** What is open inside a string: its text, the code of a replacement field, or a field's format specification. */
interface Level {
  mode: 'text' | 'code' | 'format';
  literal: Literal;
  brackets: number;
}

const WORD = /[\w\u0080-\uffff]+/y;
const COMMENT = /#[^\n\r]*/y;
const SPECIAL_IN_TEXT = /[\\'"{}\n]/g;
const PREFIX = /^(?:[rubft]|r[bft]|[bft]r)$/i;

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** The token at `start`. Of a string it is only the prefix and the opening quote. */
function nextPiece(text: string, start: number): PythonToken & { literal?: Literal } {
  if (text[start] === '#') return { kind: 'comment', start, end: endOfMatch(COMMENT, text, start) };
  if (text[start] === '\n' || text[start] === '\r') return { kind: 'newline', start, end: start + 1 };
  const end = endOfMatch(WORD, text, start);
  const mark = text[end];
  if (mark === '"' || mark === "'") {
    const prefix = text.slice(start, end);
    if (prefix === '' || PREFIX.test(prefix)) {
      const quote = text.startsWith(mark.repeat(3), end) ? mark.repeat(3) : mark;
      return { kind: 'string', start, end: end + quote.length, literal: { quote, hasFields: /[ft]/i.test(prefix) } };
    }
  }
  return end > start ? { kind: 'word', start, end } : { kind: 'symbol', start, end: start + 1 };
}

/** Goes past the next character that means something in a string's text, and opens or closes what it must. */
function stepInText(text: string, from: number, level: Level, open: Level[]): number {
  SPECIAL_IN_TEXT.lastIndex = from;
  const at = SPECIAL_IN_TEXT.exec(text)?.index ?? text.length;
  const { literal, mode } = level;
  const [character, next] = [text[at], text[at + 1]];
  // A backslash hides a quote even in a raw string, and never hides a brace.
  if (character === '\\') return at + (next === '{' || next === '}' ? 1 : 2);
  const isClosed = text.startsWith(literal.quote, at);
  if (isClosed || (character === '\n' && literal.quote.length === 1 && mode === 'text')) {
    while (open.at(-1)?.literal === literal) open.pop();
    return isClosed ? at + literal.quote.length : at;
  }
  if (character === '{' && literal.hasFields) {
    if (mode === 'text' && next === '{') return at + 2;
    open.push({ mode: 'code', literal, brackets: 0 });
  }
  if (character === '}' && mode === 'format') open.pop();
  return at + 1;
}

function stepInField(text: string, at: number, level: Level, open: Level[]): number {
  const { end, literal } = nextPiece(text, at);
  const character = text[at] as string;
  if (literal) open.push({ mode: 'text', literal, brackets: 0 });
  else if ('([{'.includes(character)) level.brackets++;
  else if (')]}'.includes(character) && level.brackets > 0) level.brackets--;
  else if (character === '}') open.pop();
  else if (character === ':' && level.brackets === 0) level.mode = 'format';
  return end;
}

function endOfString(text: string, from: number, literal: Literal): number {
  const open: Level[] = [{ mode: 'text', literal, brackets: 0 }];
  let at = from;
  for (let level = open.at(-1); level && at < text.length; level = open.at(-1))
    at = level.mode === 'code' ? stepInField(text, at, level, open) : stepInText(text, at, level, open);
  return Math.min(at, text.length);
}

/** `text` has LF line ends. Blanks, and a line end after a backslash, give no token. */
export function* pythonTokens(text: string): Generator<PythonToken, undefined> {
  for (let at = 0; at < text.length; ) {
    if (' \t\f'.includes(text[at] as string)) at++;
    else if (text.startsWith('\\\n', at)) at += 2;
    else {
      const { kind, start, end, literal } = nextPiece(text, at);
      at = literal ? endOfString(text, end, literal) : end;
      yield { kind, start, end: at };
    }
  }
}
