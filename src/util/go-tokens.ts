// Go's tokens, as far as polyrun has to tell them apart. One pass, and text that is no Go still ends.

export interface Token {
  /** An `end` is a semicolon, or a line end that stands for one. */
  kind: 'comment' | 'literal' | 'word' | 'operator' | 'end';
  text: string;
  start: number;
}

const WORD = /[\w\u0080-\uffff]+/y;
const OPERATOR = /\+\+|--|<-|&&|\|\||(?:<<|>>|&\^|[-+*/%&|^<>=!:])=?|./sy;
const BLANKS = ' \t\r\n';
const LAST_OPERATORS: string[] = ['++', '--', ')', ']', '}'];
const OPENING_KEYWORD =
  /^(case|chan|const|default|defer|else|for|func|go|goto|if|import|interface|map|package|range|select|struct|switch|type|var)$/;

function endOfQuoted(code: string, start: number): number {
  let at = start + 1;
  while (at < code.length && code[at] !== code[start] && code[at] !== '\n') at += code[at] === '\\' ? 2 : 1;
  return at + 1;
}

function tokenAt(code: string, start: number): Token {
  const token = (kind: Token['kind'], end: number): Token => ({ kind, text: code.slice(start, end), start });
  const next = (text: string, from: number): number => {
    const found = code.indexOf(text, from);
    return found < 0 ? code.length : found;
  };
  const first = code[start];
  if (code.startsWith('//', start)) return token('comment', next('\n', start));
  if (code.startsWith('/*', start)) return token('comment', next('*/', start + 2) + 2);
  if (first === '`') return token('literal', next('`', start + 1) + 1);
  if (first === '"' || first === "'") return token('literal', endOfQuoted(code, start));
  if (first === ';') return token('end', start + 1);
  WORD.lastIndex = start;
  if (WORD.test(code)) return token('word', WORD.lastIndex);
  OPERATOR.lastIndex = start;
  OPERATOR.test(code);
  return token('operator', OPERATOR.lastIndex);
}

function canEndStatement({ kind, text }: Token): boolean {
  return kind === 'word' ? !OPENING_KEYWORD.test(text) : kind === 'literal' || LAST_OPERATORS.includes(text);
}

export function* goTokens(code: string): Generator<Token> {
  let isComplete = false;
  for (let at = 0; at < code.length; ) {
    if (code[at] === '\n' && isComplete) {
      isComplete = false;
      yield { kind: 'end', text: '\n', start: at };
    }
    if (BLANKS.includes(code[at] as string)) {
      at++;
      continue;
    }
    const token = tokenAt(code, at);
    if (token.kind !== 'comment') isComplete = canEndStatement(token);
    at += token.text.length;
    yield token;
  }
}

export function endOf({ start, text }: Token): number {
  return start + text.length;
}
