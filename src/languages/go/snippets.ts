// The program around an expression or a line filter.
// In a filter the code sees `line` and `count`; if it yields a function, that is called for each line instead.
import type { Snippet } from '../../model/snippet.js';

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
const GO_LITERAL = /"(?:[^"\\\n]|\\.)*"|`[^`]*`|'(?:[^'\\\n]|\\.)*'/g;
const GO_STATEMENT = /^(fmt\.F?[pP]rint|(for|if|switch|var|go|defer)\b|[\w, ]+(:?=[^=]|\+\+)|$)/;

/** Where the last statement starts. */
function lastGoStatement(bare: string): number {
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of bare.matchAll(/[;\n()[\]{}]/g)) {
    if (/[([{]/.test(mark)) depth++;
    else if (/[)\]}]/.test(mark)) depth--;
    else if (depth === 0 && !/^\s*(for|if|switch)\b[^{]*$/.test(bare.slice(start, index))) start = index + 1;
  }
  return start;
}

/** Go cannot evaluate text, so the last statement is picked out here and packages are imported by their use. */
export function goSnippet({ kind, code, deps }: Snippet): string {
  const whole = code.trimEnd();
  const bare = whole.replace(GO_LITERAL, (literal) => '"'.repeat(literal.length));
  const start = lastGoStatement(bare);
  const [statements, last] = [whole.slice(0, start), whole.slice(start).trim()];
  const shown = GO_STATEMENT.test(last) ? last : `polyrunFmt.Println(${last})`;
  const isFunction = /^func\b.*}$/s.test(last);
  const call = `polyrunFilter(line${kind === 'loop-count' ? ', count' : ''})`;
  const each = isFunction
    ? /^func\s*\([^)]*\)\s*{/.test(last)
      ? call
      : `polyrunFmt.Println(${call})`
    : `${statements}\n${shown}`;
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
  const used = new Set(
    [...bare.matchAll(/(?<![\w.])(\w+)\.[A-Z]/g)].flatMap((match) => modules.get(match[1] as string) ?? []),
  );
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
