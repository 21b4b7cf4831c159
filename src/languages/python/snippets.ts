// The program around an expression or a line filter.
// In a filter the code sees `line` and `count`; if it yields a function, that is called for each line instead.
import type { Snippet } from '../../model/snippet.js';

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
