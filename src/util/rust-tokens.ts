// Enough of Rust's lexical grammar to tell code from comments and literals.

export interface RustToken {
  kind: 'comment' | 'literal' | 'word' | 'mark';
  text: string;
  start: number;
}

// Without the `u` flag, under which V8 keeps a frame for each character of a long comment or word.
const COMMENT = /\/\/[^\n]*|\/\*/;
const LITERAL = /[bc]?r(#*)"|[bc]?"|b?'(?:\\[^\n][^'\n]*|[^\\'\n][\udc00-\udfff]?)'/;
const WORD = /(?:r#)?[\w\u00a1-\u200d\u2030-\ufefe\uff00-\uffff]+/;
const TOKEN = new RegExp(`(${COMMENT.source})|(${LITERAL.source})|(${WORD.source})|\\S`, 'g');

function* rustTokens(code: string, from = 0): Generator<RustToken> {
  const pattern = new RegExp(TOKEN);
  pattern.lastIndex = from;
  for (let match = pattern.exec(code); match; match = pattern.exec(code)) {
    const [opening, comment, literal, hashes, word] = match;
    if (opening === '/*') pattern.lastIndex = endOfComment(code, pattern.lastIndex);
    else if (literal?.endsWith('"')) pattern.lastIndex = endOfString(code, pattern.lastIndex, hashes);
    const kind = comment ? 'comment' : literal ? 'literal' : word ? 'word' : 'mark';
    yield { kind, text: code.slice(match.index, pattern.lastIndex), start: match.index };
  }
}

function endOfComment(code: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(code);
    if (!mark) return code.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

/** `hashes` is set for a raw string. */
function endOfString(code: string, from: number, hashes: string | undefined): number {
  for (let at = from; at < code.length; at++) {
    if (code[at] === '"' && code.startsWith(hashes ?? '', at + 1)) return at + 1 + (hashes?.length ?? 0);
    if (hashes === undefined && code[at] === '\\') at++;
  }
  return code.length;
}

/** The tokens that are no comment. */
export function* rustCode(code: string): Generator<RustToken> {
  for (const token of rustTokens(code)) if (token.kind !== 'comment') yield token;
}

/** The comments and inner attributes that come before any code. An attribute is one token of the kind `mark`. */
export function* rustHeader(code: string, from = 0): Generator<RustToken> {
  let attribute: number | undefined;
  let depth = 0;
  for (const token of rustTokens(code, from)) {
    if (attribute === undefined) {
      if (token.kind === 'comment') yield token;
      else if (code.startsWith('#!', token.start)) attribute = token.start;
      else return;
    } else if (token.text === '[') depth++;
    else if (token.text === ']' && --depth === 0) {
      yield { kind: 'mark', text: code.slice(attribute, token.start + 1), start: attribute };
      attribute = undefined;
    }
  }
}
