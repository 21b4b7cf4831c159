/** A program whose `main` has this body. `top` goes between the imports and `main`. */
export function goMain(imports, body, top = '') {
  const lines = ['fmt', ...imports].map((name) => (name.includes('"') ? name : `"${name}"`));
  return `package main\n\nimport (\n${lines.join('\n')}\n)\n\n${top}\n\nfunc main() {\n${body}\n}\n`;
}

export function goLibrary(word) {
  return `package lib\n\nconst Word = "${word}"\n`;
}

export function goModule(name, version = '1.22', more = '') {
  return `module ${name}\n\ngo ${version}\n${more}\n`;
}

export function withCgo(preamble, expression) {
  return `package main\n\nimport "fmt"\n\n/*\n${preamble}\n*/\nimport "C"\n\nfunc main() { fmt.Println(${expression}) }\n`;
}

export const PRINTS_PLACE = goMain(['runtime'], '_, file, line, _ := runtime.Caller(0)\nfmt.Println(file, line)');
export const PRINTS_NIL_PANIC = goMain([], 'defer func() { fmt.Println(recover() == nil) }()\npanic(nil)');

export const VENDORED = {
  'go.mod': goModule('m', '1.22', 'require example.com/lib v1.0.0'),
  'vendor/modules.txt': '# example.com/lib v1.0.0\n## explicit; go 1.22\nexample.com/lib\n',
  'vendor/example.com/lib/lib.go': goLibrary('one'),
  'a.go': goMain(['example.com/lib'], 'fmt.Println(lib.Word)'),
};
