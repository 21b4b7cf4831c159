// The program around an expression or a line filter.
// In a filter the code sees `line` and `count`; if it yields a function, that is called for each line instead.
import type { Snippet } from '../../model/snippet.js';
import { endOf, goTokens, type Token } from '../../util/go-tokens.js';

const GO_PACKAGES: string[] = [
  ...[
    'bufio',
    'bytes',
    'cmp',
    'crypto/md5',
    'crypto/sha256',
    'encoding/base64',
    'encoding/hex',
    'encoding/json',
    'errors',
  ],
  ...['fmt', 'io', 'maps', 'math', 'math/big', 'math/bits', 'math/rand', 'net/url', 'os', 'path/filepath', 'regexp'],
  ...['runtime', 'slices', 'sort', 'strconv', 'strings', 'time', 'unicode', 'unicode/utf8'],
];
const STATEMENT_KEYWORD = /^(for|if|switch|select|var|const|type|go|defer|return|break|continue)$/;
const ASSIGNMENT = /^(\+\+|--|(<<|>>|&\^|[-+*/%&|^:])?=)$/;

/** The tokens of the last statement that are outside all brackets, and the outermost brackets. */
function lastStatement(tokens: Token[]): Token[] {
  let statement: Token[] = [];
  let depth = 0;
  let isInHeader = false;
  for (const token of tokens) {
    if (/^[)\]}]$/.test(token.text)) depth--;
    if (depth === 0) {
      // The semicolons of `for a; b; c {` end no statement.
      if (/^(for|if|switch)$/.test(token.text)) isInHeader = true;
      if (token.text === '{') isInHeader = false;
      if (token.kind === 'end' && !isInHeader) statement = [];
      else statement.push(token);
    }
    if (/^[([{]$/.test(token.text)) depth++;
  }
  return statement;
}

/** Whether there is no value to print. */
function isStatement(words: string[]): boolean {
  if (words[0] === undefined || STATEMENT_KEYWORD.test(words[0])) return true;
  return /^fmt\.F?[pP]rint/.test(words.slice(0, 3).join('')) || words.some((word) => ASSIGNMENT.test(word));
}

/** The names before the dot in `name.Exported`. */
function qualifiersIn(tokens: Token[]): string[] {
  const textAt = (index: number): string => tokens[index]?.text ?? '';
  return tokens
    .filter((_, index) => textAt(index - 1) !== '.' && textAt(index + 1) === '.' && /^\p{Lu}/u.test(textAt(index + 2)))
    .map(({ text }) => text);
}

/** Go cannot evaluate text, so the last statement is picked out here and packages are imported by their use. */
export function goSnippet({ kind, code, deps }: Snippet): string {
  const tokens = [...goTokens(code)].filter((token) => token.kind !== 'comment');
  while (tokens.at(-1)?.text === '\n') tokens.pop();
  const outline = lastStatement(tokens);
  const words = outline.map(({ text }) => text);
  const start = outline[0]?.start ?? code.length;
  const final = tokens.at(-1);
  const [statements, last] = [code.slice(0, start), code.slice(start, final ? endOf(final) : start)];
  const shown = isStatement(words) ? last : `polyrunFmt.Println(${last})`;
  const isFunction = words[0] === 'func' && words.at(-1) === '}';
  const call = `polyrunFilter(line${kind === 'loop-count' ? ', count' : ''})`;
  // In `func ( ) {` nothing stands between the parameters and the body.
  const shownCall = words[3] === '{' ? call : `polyrunFmt.Println(${call})`;
  const each = isFunction ? shownCall : `${statements}\n${shown}`;
  const loop = `${isFunction ? `${statements}\npolyrunFilter := ${last}` : ''}
polyrunLines := polyrunBufio.NewScanner(polyrunOs.Stdin)
polyrunLines.Buffer(nil, 1<<30)
for count := 1; polyrunLines.Scan(); count++ {
line := polyrunLines.Text()
_ = line
${each}
}
if err := polyrunLines.Err(); err != nil { polyrunFmt.Fprintln(polyrunOs.Stderr, err); polyrunOs.Exit(1) }`;
  const nameOf = (module: string): string => module.replace(/[/.]v\d+$/, '').replace(/^.*[/-]/, '');
  const modules = new Map(
    [...GO_PACKAGES, ...deps.map((each) => each.replace(/@.*/, ''))].map((each) => [nameOf(each), each]),
  );
  const used = new Set(qualifiersIn(tokens).flatMap((name) => modules.get(name) ?? []));
  const imports = [...used].map((module) => `import ${JSON.stringify(module)}\n`).join('');
  const program = `package main
import (polyrunBufio "bufio"; polyrunFmt "fmt"; polyrunOs "os")
${imports}var _, _, _ = polyrunBufio.ScanLines, polyrunFmt.Print, polyrunOs.Exit
func main() {
${kind === 'expr' ? `${statements}\n${shown}` : loop}
}
`;
  // The code is already in place, and must not be read for placeholders.
  return program.replaceAll('#{', '#{hash}{');
}
