import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { auditBuild } from '../../support/audit';
import { test, withBlock } from '../../support/sandbox';

const MAIN = '#include <stdio.h>\n#ifndef V\n#define V 1\n#endif\nint main(void) { printf("%d", V); }';
const CALLS_V = 'int v(void);\n#define V v()';

function script(box, name, flags, head, more = '') {
  box.write(name, withBlock('// ', `flags: ${JSON.stringify(flags)}${more}`, `${head}\n${MAIN}`));
}

function object(box, name, value) {
  box.write(`${name}.c`, `int v(void) { return ${value}; }\n`);
  box.sh(`cc -c '${name}.c' -o '${name}.o'`);
}

function archive(box, file, value) {
  object(box, file, value);
  box.sh(`rm -f '${file}' && ar rc '${file}' '${file}.o'`);
}

const define = (box, file, value) => box.write(file, `#undef V\n#define V ${value}\n`);

/** A build that another script's own `build` command starts cannot be observed. */
function runUnobserved(box, name) {
  const printed = box.path('../printed');
  const line = `polyrun '${box.path(name)}' > '${printed}'`;
  const block = `build: ${JSON.stringify(line)}\nrun: cat '${printed}'`;
  return box.polyrun('--force', box.write('../outer/build.sh', withBlock('# ', block)));
}

describe.for([
  ['observed', 'gcc'],
  ['reported', 'gcc'],
  ['observed', 'clang'],
  ['reported', 'clang'],
])('%s, with %s', ([road, cc]) => {
  /** Runs the script in the way that is under test. */
  function prints(box, value, name = 'a.c') {
    box.need(cc, 'ar');
    box.env.CC ??= cc;
    expect(road === 'reported' ? runUnobserved(box, name) : box.polyrun(name)).toBe(String(value));
  }

  /** Each change must make the build stale, and the result must be the change's value. */
  function follows(box, ...changes) {
    prints(box, 1);
    for (const folder of ['.', ...box.list().filter((name) => fs.statSync(box.path(name)).isDirectory())])
      box.write(`${folder}/unrelated.h`, '');
    expect(box.json('explain', '--json', 'a.c')).toMatchObject({ inputs_from: road, reasons: [] });
    for (const [index, change] of changes.entries()) {
      change(index + 2);
      prints(box, index + 2);
    }
  }

  test('__has_include, #include_next and a header that shadows a system one', ({ box }) => {
    const head = '#include <n.h>\n#define LOCAL "local.h"\n#if __has_include(LOCAL)\n#include LOCAL\n#endif';
    script(box, 'a.c', ['-Ione', '-Itwo', '-Ithree'], head);
    box.write('one/n.h', '#include_next <n.h>\n');
    box.write('two/README', '');
    box.write('three/n.h', '');
    follows(
      box,
      (value) => define(box, 'two/n.h', value),
      (value) => define(box, 'local.h', value),
      (value) => box.write('three/stdio.h', `#include_next <stdio.h>\n#undef V\n#define V ${value}\n`),
    );
  });

  test('a copy shares the build exactly while it finds the same beside it', ({ box }) => {
    for (const folder of ['a', 'b', 'c']) script(box, `${folder}/s.c`, ['-Iinc'], '#include "errno.h"');
    define(box, 'c/errno.h', 2);
    prints(box, 1, 'a/s.c');
    define(box, 'a/errno.h', 3);
    expect(box.json('explain', '--json', 'b/s.c').reasons).toEqual([]);
    prints(box, 2, 'c/s.c');
  });

  if (cc === 'clang') return;

  test('a header changes, and then appears earlier in each kind of folder', ({ box }) => {
    box.env.CPATH = box.path('cpath');
    script(box, 'a.c', ['-idirafter', 'after', '-isystem', 'vendor', '-Iinc', '-iquote', 'quote'], '#include "s/v.h"');
    define(box, 'after/s/v.h', 1);
    box.write('inc/s/other.h', '');
    const folders = ['after', 'vendor', 'cpath', 'inc', '.'];
    follows(box, ...folders.map((folder) => (value) => define(box, `${folder}/s/v.h`, value)));
  });

  test('a library changes, and then appears earlier', ({ box }) => {
    box.env.LIBRARY_PATH = box.path('last one');
    script(box, 'a.c', ['-Lfirst', '-L', 'lib', '-lv'], CALLS_V);
    archive(box, 'last one/libv.a', 1);
    box.write('first/README', '');
    follows(box, ...['last one', 'lib', 'first'].map((folder) => (value) => archive(box, `${folder}/libv.a`, value)));
  });

  test('a response file, a forced header, a source in a variable and .incbin', ({ box }) => {
    const data = String.raw`__asm__(".data\nbyte: .inc" "bin \"v.bin\"\n.text");`;
    script(box, 'a.c', ['@options'], `${data}\nextern char byte;\nint v(void);\n#define V (byte + v() + F + R)`);
    box.write('options', `-DR=0 -include f.h '-I${box.path('in c')}'`);
    box.write('in c/v.bin', '\x01');
    box.write('in c/f.h', '#define F 0\n');
    box.env.LDLIBS = box.write('o/o.c', '#include "o.h"\nint v(void) { return O; }\n');
    box.write('in c/o.h', '#define O 0\n');
    follows(
      box,
      () => box.write('in c/v.bin', '\x02'),
      () => box.write('o/o.h', '#define O 1\n'),
      () => box.write('f.h', '#define F 1\n'),
      () => box.write('options', box.read('options').replace('R=0', 'R=1')),
    );
  });

  test('a copy still minds a folder that was named in full', ({ box }) => {
    box.env.CPPFLAGS = `-I${box.path('a')}`;
    for (const folder of ['a', 'b']) script(box, `${folder}/s.c`, [], '#include <errno.h>');
    prints(box, 1, 'a/s.c');
    define(box, 'a/errno.h', 2);
    prints(box, 2, 'b/s.c');
  });

  test.for(road === 'observed' ? ['bfd', 'gold'] : ['bfd'])(
    'a thin archive behind a linker script, with %s',
    (linker, { box }) => {
      box.prefer(`ld.${linker}`);
      script(box, 'a.c', [`-fuse-ld=${linker}`, '-Llib', '-lv'], CALLS_V);
      box.write('lib/libv.so', 'INPUT(-lthin)\n');
      object(box, 'lib/member', 1);
      box.sh('ar rcT lib/libthin.a lib/member.o');
      archive(box, 'lib/libother.a', 3);
      follows(
        box,
        (value) => object(box, 'lib/member', value),
        () => box.write('lib/libv.so', 'INPUT(libother.a)\n'),
      );
    },
  );

  test('a precompiled header appears', ({ box }) => {
    script(box, 'a.c', [], '#include "v.h"');
    define(box, 'v.h', 1);
    const precompile = (value) => box.sh(`gcc -O2 -pthread '${define(box, 'other.h', value)}' -o v.h.gch`);
    follows(box, precompile);
  });

  test('the link to a system folder leads elsewhere', ({ box }) => {
    script(box, 'a.c', ['-isystem', 'current'], '#include <v.h>');
    for (const value of [1, 2]) define(box, `${value}/v.h`, value);
    box.sh('ln -s 1 current');
    follows(box, () => box.sh('ln -sfn 2 current'));
  });

  test('behind ccache, a header appears earlier', ({ box }) => {
    box.need('ccache');
    // Without this, ccache has no direct hit for a header that is as new as these.
    const CCACHE_SLOPPINESS = 'include_file_mtime,include_file_ctime';
    Object.assign(box.env, { CC: 'ccache gcc', CCACHE_DIR: box.path('../ccache'), CCACHE_SLOPPINESS });
    script(box, 'a.c', ['-Iinc'], '#include "v.h"');
    define(box, 'inc/v.h', 1);
    follows(box, (value) => define(box, 'v.h', value));
  });
});

test('a .pc file that another requires changes, and appears earlier', ({ box }) => {
  box.need('cc', 'pkg-config');
  const pc = (file, fields) => box.write(file, `Name: n\nDescription: d\nVersion: 1\n${fields}\n`);
  box.env.PKG_CONFIG_PATH = `${box.path('first')}:${box.path('second')}`;
  script(box, 'a.c', [], '', '\ndeps: [outer]');
  pc('second/outer.pc', 'Requires: middle >= 1');
  pc('second/middle.pc', 'Requires.private: inner');
  for (const [value, folder] of ['second', 'second', 'first'].entries()) {
    pc(`${folder}/inner.pc`, `Cflags: -DV=${value}`);
    expect(box.polyrun('a.c')).toBe(String(value));
  }
  pc('first/unrelated.pc', '');
  expect(box.json('explain', '--json', 'a.c').reasons).toEqual([]);
});

test('a folder that is swapped during the build is noticed', ({ box }) => {
  box.wrapCompiler('', `cd '${box.dir}'; [ ! -d new ] || { mv inc old; mv new inc; }`);
  script(box, 'a.c', [], '#include "inc/v.h"');
  define(box, 'inc/v.h', 1);
  define(box, 'new/v.h', 2);
  expect([box.polyrun('a.c'), box.polyrun('a.c')]).toEqual(['1', '2']);
});

test('a script with only system headers has no inputs, and needs no observer', ({ box }) => {
  box.need('cc');
  script(box, 'a.c', [], '');
  expect(box.polyrun('a.c')).toBe('1');
  expect(box.json('explain', '--json', 'a.c')).toMatchObject({ inputs: [], absent: [], inputs_from: 'reported' });
});

test.for([
  ['gcc', 'g++', 'a.c'],
  ['clang', 'clang++', 'a.cpp'],
])('the seal covers all that %s reads and seeks', ([CC, CXX, name], { box }) => {
  box.need(CC, CXX, 'ar');
  Object.assign(box.env, { CC, CXX, CPATH: box.path('cpath'), LIBRARY_PATH: box.path('more') });
  const head = '#include "errno.h"\n#include <v.h>\n#if __has_include("../no.h")\n#endif';
  script(box, `s/${name}`, ['-Iinc', '-isystem', 'vendor', '-imacros', 'm.h', '-Llib', '-lv', 'two.S'], head);
  for (const file of ['s/inc/m.h', 's/vendor/v.h', 's/two.h', 'cpath/README', 'more/README']) box.write(file, '');
  box.write('s/two.S', '#include "two.h"\n.section .note.GNU-stack,"",%progbits\n');
  archive(box, 's/lib/libv.a', 1);
  auditBuild(box, `s/${name}`);
});
