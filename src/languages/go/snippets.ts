// The programs around an expression or a line filter in Python, Node and Go.
// In a filter the code sees `line` and `count`; if it yields a function, that is called for each line instead.
import type { Snippet } from '../recipe.js';

export function pythonSnippet({ kind }: Snippet): string {
  const loop = `
sys.stdin.reconfigure(errors="surrogateescape")
sys.stdout.reconfigure(errors="surrogateescape")
function = None
for count, line in enumerate(sys.stdin, 1):
    line = line.rstrip("\\n").removesuffix("\\r")
    if function is None:
        names.update(line=line, count=count)
        value = evaluate()
        function = value if callable(value) else None
    show(function(line${kind === 'loop-count' ? ', count' : ''}) if function else value)
`;
  return `import ast, signal, sys

signal.signal(signal.SIGPIPE, signal.SIG_DFL)
tree = ast.parse(#{quoted}, "<eval>")
has_value = tree.body and isinstance(tree.body[-1], ast.Expr)
last = compile(ast.Expression(tree.body.pop().value) if has_value else "None", "<eval>", "eval")
statements = compile(tree, "<eval>", "exec")
names = {"__name__": "__main__"}

def evaluate():
    exec(statements, names)
    return eval(last, names)

def show(value):
    if value is not None:
        print(value)
${kind === 'expr' ? '\nshow(evaluate())\n' : loop}`;
}

export function nodeSnippet({ kind }: Snippet): string {
  const loop = `
  let filter;
  let count = 0;
  for await (const line of require('node:readline').createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    count++;
    const value = filter ?? evaluate(require, line, count);
    if (typeof value === 'function') filter = value;
    show(await (filter ? filter(line${kind === 'loop-count' ? ', count' : ''}) : value));
  }
`;
  return `const evaluate = new Function('require', 'line', 'count', \`return eval(\${JSON.stringify(#{quoted})})\`);
const show = (value) => value === undefined || console.log(value);
process.stdout.on('error', () => process.exit(1));
(async () => {${kind === 'expr' ? ' show(await evaluate(require)); ' : loop}})();
`;
}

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
