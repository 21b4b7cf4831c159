// What the compilers that report nothing read, seek and list.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { type Sandbox, SHEBANG, test, withBlock } from '../../support/sandbox';

const QUICK_NIM = withBlock('# ', 'flags: ["--opt:none"]');
const printing = (number: number): string => `print '(i0)', ${number}\n`;
const fortran = (flags: string, code: string): string => withBlock('! ', `flags: ${flags}`, code);
const explain = (box: Sandbox, script: string) => box.json('explain', '--json', script);

/** Gives the file each number in turn, which the script must then print. */
function expectEditsSeen(box: Sandbox, script: string, file: string, text: (number: number) => string): void {
  for (const number of [1, 2]) {
    box.write(file, text(number));
    expect(box.out([script])).toBe(String(number));
  }
}

function expectNoBuildAfter(box: Sandbox, script: string, ...unrelated: string[]): void {
  for (const file of unrelated) box.write(file, 'unrelated\n');
  expect(explain(box, script).reasons).toEqual([]);
}

describe.runIf(process.platform === 'linux')('observed', () => {
  test('a file in a relative folder of flags, and one that comes to shadow it', ({ box }) => {
    box.need('gfortran');
    box.write('d/a.f90', fortran('[-Ifirst, -I../second]', "include 'n.inc'\nend"));
    box.write('d/first/other.inc', '');
    expectEditsSeen(box, 'd/a.f90', 'second/n.inc', printing);
    expectNoBuildAfter(box, 'd/a.f90', 'd/b.f90', 'd/first/other.inc', 'second/m.inc');
    box.write('d/first/n.inc', printing(3));
    expect(box.out(['d/a.f90'])).toBe('3');
    box.write('d/n.inc', printing(4));
    expect(box.out(['d/a.f90'])).toBe('4');
    fs.rmSync(box.path('d/n.inc'));
    expect(box.out(['d/a.f90'])).toBe('3');
    expect(box.list('d')).toEqual(['a.f90', 'b.f90', 'first']);
    expect(explain(box, 'd/a.f90').inputs_from).toBe('observed');
  });

  test('a neighbour that includes from far above', ({ box }) => {
    box.need('gfortran');
    box.write('1/2/3/4/5/6/a.f90', `${SHEBANG}include 'n.inc'\nend\n`);
    box.write('1/2/3/4/5/6/n.inc', "include '../../../../../../top.inc'\n");
    expectEditsSeen(box, '1/2/3/4/5/6/a.f90', 'top.inc', printing);
  });

  test('a folder that is named by its absolute path', ({ box }) => {
    box.need('gfortran');
    box.write('d/a.f90', fortran(JSON.stringify([`-I${box.path('far')}`]), "include 'n.inc'\nend"));
    expectEditsSeen(box, 'd/a.f90', 'far/n.inc', printing);
  });

  test('a library and a compiled module', ({ box }) => {
    box.need('gfortran', 'ar');
    box.write('a.f90', fortran('[-Ilib, -Llib, "-Wl,--whole-archive,-lm1,--no-whole-archive"]', 'use m\ncall s\nend'));
    for (const number of [1, 2]) {
      box.write('lib/m.f90', `module m\ncontains\nsubroutine s\n${printing(number)}end subroutine\nend module\n`);
      box.sh('cd lib && gfortran -c m.f90 && ar rcs libm1.a m.o');
      expect(box.out(['./a.f90'])).toBe(String(number));
    }
  });

  test('what an earlier compilation left beside the script is neither used nor changed', ({ box }) => {
    box.need('gfortran');
    box.write('a.f90', fortran('[m.f90]', "use m\nprint '(i0)', v\nend"));
    box.write('m.mod', 'stale');
    expectEditsSeen(box, './a.f90', 'm.f90', (number) => `module m\ninteger, parameter :: v = ${number}\nend module\n`);
    expect(box.read('m.mod')).toBe('stale');
    expectNoBuildAfter(box, './a.f90', 'm.mod', 'script', 'a.o');
  });

  test('a copy shares the build unless it would find something else', ({ box }) => {
    box.need('gfortran');
    const code = `${SHEBANG}! include 'notes.txt'\n#include "iso646.h"\n#if V\n${printing(2)}#else\n${printing(1)}#endif\nend\n`;
    for (const folder of ['a', 'b/deeper', 'c']) box.write(`${folder}/a.F90`, code);
    box.write('a/notes.txt', '');
    box.write('c/iso646.h', '#define V 1\n');
    expect(box.out(['a/a.F90'])).toBe('1');
    expectNoBuildAfter(box, 'b/deeper/a.F90', 'a/notes.txt');
    expect(box.out(['c/a.F90'])).toBe('2');
  });

  test('an error names the script, and is shown once', ({ box }) => {
    box.need('gfortran');
    box.write('d/a.f90', fortran('[-Iinc]', "include 'n.inc'\n) oops (\nend"));
    box.write('d/inc/n.inc', printing(1));
    const error = box.fails(125, ['d/a.f90']);
    expect(error.match(/d\/a\.f90:6/g)).toHaveLength(1);
    expect(error).not.toContain('n.inc');
  });

  test('Nim: a computed name, and settings that appear', ({ box }) => {
    box.prefer('nim');
    box.write(
      'a.nim',
      `${QUICK_NIM}const name = "v" & ".txt"\nconst v = readFile(name)\necho(when defined(x): "x" else: v)\n`,
    );
    box.write('main.nims', 'broken (');
    expectEditsSeen(box, './a.nim', 'v.txt', String);
    expectNoBuildAfter(box, './a.nim', 'b.nim', '../unrelated');
    box.write('nim.cfg', '-d:x\n');
    expect(box.out(['./a.nim'])).toBe('x');
  });

  test('Nim: a folder that the script lists', ({ box }) => {
    box.prefer('nim');
    box.write('b.nim', `${QUICK_NIM}import os, sequtils\nconst n = toSeq(walkDir("data")).len\necho n\n`);
    for (const number of ['1', '2']) {
      box.write(`data/${number}`, '');
      expect(box.out(['./b.nim'])).toBe(number);
    }
  });

  test('Pascal: units in a folder that the compiler lists', ({ box }) => {
    box.prefer('fpc');
    const unit = (number: number): string => `unit Other; interface const v = ${number}; implementation end.\n`;
    box.write('a.pas', withBlock('// ', 'flags: [-Fulib]', 'uses Other; begin WriteLn(v) end.'));
    box.write('lib/other.pas', unit(9));
    box.sh('cd lib && fpc -l- -v0 other.pas');
    expectEditsSeen(box, './a.pas', 'lib/other.pas', unit);
    expectNoBuildAfter(box, './a.pas', 'b.pas', 'lib/more.pas', 'lib/other.ppu');
    box.write('other.pp', unit(3));
    expect(box.out(['./a.pas'])).toBe('3');
  });

  test('OCaml: a compiled module in a folder that the compiler lists', ({ box }) => {
    box.prefer('ocamlopt');
    box.write('a.ml', `${SHEBANG}(*\n--- polyrun\nflags: [-I, lib, n.cmx]\n---\n*)\nlet () = print_int N.v\n`);
    box.write('main.mli', 'val other : int\n');
    for (const number of ['1', '2']) {
      box.write('lib/n.ml', `let v = ${number}\n`);
      box.sh('cd lib && ocamlopt -c n.ml');
      expect(box.out(['./a.ml'])).toBe(number);
    }
    expectNoBuildAfter(box, './a.ml', 'b.ml', 'lib/b.cmi');
  });
});

test('unobserved, the names that the pattern tried still count', ({ box }) => {
  box.need('gfortran');
  box.write('d/a.F90', `${SHEBANG}#include "iso646.h"\n#ifndef V\n#define V 0\n#endif\nprint '(i0)', V\nend\n`);
  // A build inside an observed build cannot be observed.
  box.write('outer', withBlock('# ', `build: ${box.path('d/a.F90')} > out\nrun: sh -c 'cat "$POLYRUN_BUILD_DIR/out"'`));
  const inner = (): string => box.out(['polyrun', '--force', './outer']);
  expect(inner()).toBe('0');
  expect(explain(box, 'd/a.F90').inputs_from).toBe('reported');
  expectNoBuildAfter(box, 'd/a.F90', 'd/other.h');
  for (const number of ['1', '2']) {
    box.write('d/iso646.h', `#define V ${number}\n`);
    expect(inner()).toBe(number);
  }
});

test('an ejected project builds with the neighbours that were found', ({ box }) => {
  box.need('gfortran', 'make');
  box.write('a.f90', `${SHEBANG}! Nothing is in ../\ninclude 'n.inc'\nend\n`);
  box.write('n.inc', printing(1));
  box.run(['polyrun', 'eject', 'a.f90', 'project']);
  expect(box.sh('cd project && make -s && ./run.sh')).toBe('1');
});
