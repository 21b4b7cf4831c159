// The import declarations of a Go file. What is malformed is left for the compiler to report.
import { endOf, goTokens, type Token } from '../../util/go-tokens.js';

export interface Import {
  path: string;
  /** The path as it is written. */
  literal: Token;
  /** The text of the comments right before it. For "C" that is cgo's preamble. */
  comment: string;
}

const DECLARATIONS: string[] = ['const', 'func', 'type', 'var'];
/** Only these escapes can spell a character that an import path may have. */
const ESCAPE = /\\(?:([0-7]{3})|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U0000([\da-fA-F]{4}))/g;

function unquote(literal: string): string {
  const text = literal.slice(1, -1);
  if (literal.startsWith('`')) return text;
  return text.replace(ESCAPE, (_, octal, byte, short, long) =>
    String.fromCharCode(octal ? Number.parseInt(octal, 8) : Number.parseInt(byte ?? short ?? long, 16)),
  );
}

function textOf(comments: Token[]): string {
  return comments.map(({ text }) => (text.startsWith('//') ? text.slice(2) : text.slice(2, -2))).join('\n');
}

export function goImports(code: string): Import[] {
  const imports: Import[] = [];
  let comments: Token[] = [];
  let beforeKeyword: Token[] = [];
  let previous: Token | undefined;
  for (const token of goTokens(code)) {
    const lineEnds = previous ? code.slice(endOf(previous), token.start).split('\n', 3).length - 1 : 1;
    const trailsCode = lineEnds === 0 && comments.length === 0 && previous?.text !== '\n';
    previous = token;
    if (lineEnds > 1) comments = [];
    if (token.kind === 'comment') {
      if (!trailsCode) comments.push(token);
      continue;
    }
    // Imports come before every other declaration, and up to there every literal is one.
    if (DECLARATIONS.includes(token.text)) break;
    if (token.text === 'import') beforeKeyword = comments;
    if (token.kind === 'literal') {
      const comment = textOf(comments.length > 0 ? comments : beforeKeyword);
      imports.push({ path: unquote(token.text), literal: token, comment });
      beforeKeyword = [];
    }
    comments = [];
  }
  return imports;
}
