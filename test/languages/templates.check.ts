// Every template, a compile error and a neighbour in every language, for each toolchain that is installed.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { SHEBANG, test } from '../support/sandbox';

const TEMPLATES = fs.readdirSync('templates').map((file) => path.parse(file).name);
/** These have tests of their own, and do not just greet. */
const CHECKED_ELSEWHERE = ['container', 'sections'];

/** The script, its neighbour's name, and that file with N for the number that the script prints. */
const NEIGHBOURS = {
  'a.scm': ['(include "n.scm") (print n)', 'n.scm', '(define n N)'],
  'a.cob': ['PROGRAM-ID. a.\nPROCEDURE DIVISION.\nCOPY "n.cpy".', 'n.cpy', 'DISPLAY "N".'],
  'a.cr': ['require "../n"\nputs VALUE', '../n.cr', 'VALUE = N'],
  'a.cs': [
    '// --- polyrun\n// flags: [n.cs]\n// ---\nclass A { static void Main() => System.Console.WriteLine(B.V); }',
    'n.cs',
    'class B { public const int V = N; }',
  ],
  'a.d': ['import std.stdio, lib.n; void main() { writeln(v); }', 'lib/n.d', 'module lib.n; enum v = N;'],
  'a.dart': ["import 'n.dart'; void main() => print(v);", 'n.dart', 'const v = N;'],
  'a.f90': ["include 'n.inc'\nend", 'n.inc', "print '(i0)', N"],
  'a.hs': ['import Lib.Value\nmain = print v', 'Lib/Value.hs', 'module Lib.Value where\nv = N'],
  'a.nim': ['import n\necho v', 'n.nim', 'const v* = N'],
  'a.ml': ['(*\n--- polyrun\nflags: [n.ml]\n---\n*)\nlet () = print_int N.v', 'n.ml', 'let v = N'],
  'a.pas': ['uses Other; begin WriteLn(v) end.', 'other.pas', 'unit Other; interface const v = N; implementation end.'],
  'a.rkt': ['#lang racket/base\n(require "n.rkt") v', 'n.rkt', '#lang racket/base\n(provide v) (define v N)'],
  'a.zig': ['pub fn main() u8 { return @import("n.zig").v; }', 'n.zig', 'pub const v = N;'],
  'a.lua': ['print((require "n"))', 'n.lua', 'return N'],
  'a.pl': ['use Other; print Other::v()', 'Other.pm', 'package Other; sub v { N } 1;'],
  'a.rb': ['require_relative "n"\nputs V if __FILE__ == $0 && DATA.read == "x"\n__END__\nx', 'n.rb', 'V = N'],
  'a.exs': ['Code.require_file("n.exs", __DIR__)', 'n.exs', 'IO.puts(N)'],
  'a.lisp': ['(load (merge-pathnames "n.lisp" *load-truename*))', 'n.lisp', '(princ N)'],
};

/** The same, for a neighbour whose name no import statement of the script spells out. */
const UNGUESSED = {
  'b.cob': [
    '*> --- polyrun\n*> flags: [-Ilib]\n*> ---\nPROGRAM-ID. a.\nPROCEDURE DIVISION.\nCOPY n.',
    'lib/n.cpy',
    'DISPLAY "N".',
  ],
  'b.d': ['import std.stdio; void main() { write(import("n" ~ ".txt")); }', 'n.txt', 'N'],
  'b.hs': [
    '-- --- polyrun\n-- flags: [-i../lib]\n-- ---\nimport Value\nmain = print v',
    '../lib/Value.hs',
    'module Value where\nv = N',
  ],
  'b.pas': ['// --- polyrun\n// flags: [-Filib]\n// ---\nbegin {$I n.txt} end.', 'lib/n.txt', 'WriteLn(N)'],
  'b.zig': ['const name = "n.txt";\npub fn main() u8 { return @embedFile(name)[0] - 48; }', 'n.txt', 'N'],
};
const SCRIPTS = { ...NEIGHBOURS, ...(process.platform === 'linux' && UNGUESSED) };

function skipUnlessInstalled(box, isIt) {
  const template = box.json('new', '--json').find(isIt);
  box.context.skip(!template.installed, `needs the toolchain of ${template.name}`);
  return template;
}

test.for(TEMPLATES.filter((name) => !CHECKED_ELSEWHERE.includes(name)))('%s', (name, { box }) => {
  const { file } = skipUnlessInstalled(box, (each) => each.name === name);
  box.polyrun('new', name, '2 my tool');
  expect(box.out(['./2 my tool', 'a b', '--help'])).toBe('Hello, a b!\nHello, --help!');
  expect(box.out(['./2 my tool'])).toBe('Hello, world!');
  expect(box.list()).toEqual(['2 my tool']);
  const isCompiled = name !== 'setup' && box.json('explain', '--json', './2 my tool').commands.length > 0;
  if (!isCompiled) return;
  const broken = name === 'zig' ? 'const oops = );' : ') oops (';
  const lines = box.read('2 my tool').trimEnd().split('\n');
  const at = name === 'pascal' || name === 'cobol' ? lines.length - 1 : lines.length;
  const script = `./sub/bad${/\.\w+$/.exec(file)[0]}`;
  box.write(script, `${lines.toSpliced(at, 0, broken).join('\n')}\n`);
  const error = box.fails(125, [script]);
  // CHICKEN's reader gives the line and no file.
  expect(error).toMatch(name === 'chicken' ? `(line ${at + 1})` : new RegExp(`${script}(:|\\(|", line )${at + 1}\\b`));
});

test.for(Object.keys(SCRIPTS))('%s sees an edit of its neighbour', (script, { box }) => {
  skipUnlessInstalled(box, ({ file }) => file.endsWith(script.slice(1)));
  const [code, neighbour, text] = SCRIPTS[script];
  box.write(`d/${script}`, SHEBANG + code + (script === 'a.rb' ? '' : '\n'));
  for (const number of ['3', '4']) {
    box.write(`d/${neighbour}`, `${text.replace(/\bN\b/, number)}\n`);
    const { stdout, stderr, status } = box.run([`d/${script}`]);
    expect(stdout.trim() || String(status), stderr).toBe(number);
  }
});
