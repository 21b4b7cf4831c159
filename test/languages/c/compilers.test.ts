import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { cPrinting, installed, SHEBANG, test, which, withBlock } from '../../support/sandbox';

const STRICT = '-Wall -Wextra -Werror';

describe.for([
  ['gcc', 'g++'],
  ['clang', 'clang++'],
])('%s with -Werror', ([cc, cxx]) => {
  function use(box, ...more) {
    box.need(cc, cxx, ...more);
    Object.assign(box.env, { CC: cc, CXX: cxx, CFLAGS: STRICT, CXXFLAGS: STRICT });
  }

  test.for(['c', 'cpp'])('the %s template builds, with and without its extension', (lang, { box }) => {
    use(box);
    for (const name of ['t', `t.${lang}`]) {
      box.polyrun('new', lang, name);
      expect(box.out([`./${name}`, 'you'])).toBe('Hello, you!');
      // Only some versions of Clang warn about this.
      expect(box.run(['polyrun', '--force', '--verbose', name]).stderr).not.toContain('-x none');
    }
  });

  test.for(['', 'ccache '])(
    'flags name a second source, an archive and options of the linker: %s',
    (cache, { box }) => {
      use(box, 'ar', 'ccache');
      Object.assign(box.env, { CC: cache + cc, CFLAGS: `${STRICT} -s`, CCACHE_DIR: box.path('../ccache') });
      box.write('inc/n.h', '#define N 1\n');
      box.write('two.c', '#include "n.h"\nint two(void) { return N; }\n');
      box.write('three.c', 'int three(void) { return 3; }\n');
      box.sh(`${cc} -c three.c && ar rc libthree.a three.o`);
      const flags = 'flags: [-I, inc, two.c, libthree.a, -rdynamic, -no-pie, -L, ., -l, m, -Xlinker, -s, -z, now]';
      const code =
        '#include <stdio.h>\nint two(void), three(void);\nint main(void) { printf("%d%d", two(), three()); }';
      box.write('a.c', withBlock('// ', flags, code));
      expect(box.out(['./a.c'])).toBe('13');
      box.write('inc/n.h', '#define N 2\n');
      expect(box.out(['./a.c'])).toBe('23');
    },
  );

  test.for(['a.c', 'a'])('%s links an object file and a library from pkg-config', (name, { box }) => {
    use(box, 'pkg-config');
    box.write('two.c', 'int two(void) { return 2; }\n');
    box.sh(`${cc} -c two.c`);
    const code =
      '#include <stdio.h>\n#include <zlib.h>\nint two(void);\nint main(void) { printf("%c%d", *zlibVersion(), two()); }';
    box.write(name, withBlock('// ', 'lang: c\ndeps: [zlib]\nflags: [two.o]', code));
    expect(box.out([`./${name}`])).toBe('12');
  });

  test('a neighbour is found, and its edits count', ({ box }) => {
    use(box);
    box.write('sub/a.c', cPrinting('WORD', '#include "a.h"'));
    for (const word of ['one', 'two']) {
      box.write('sub/a.h', `#define WORD "${word}"\n`);
      expect(box.out(['sub/a.c'])).toBe(word);
    }
  });

  test.for(['a.c', 'a.cpp'])("a warning in %s is an error at the script's line", (name, { box }) => {
    use(box);
    box.write(`sub/${name}`, `${SHEBANG}int main(void) {\n  int unused;\n}\n`);
    expect(box.fails(125, [`sub/${name}`])).toContain(`sub/${name}:3:7: error`);
  });
});

test('the launcher is compiled where cc is Clang', ({ box }) => {
  box.need('clang');
  fs.symlinkSync(which('clang'), `${box.bin}/cc`);
  const prefix = box.path('p');
  const result = box.run(['npm', 'install', '--global', '--prefix', prefix, '--prefer-offline', installed.tarball]);
  expect(result.status, result.stderr).toBe(0);
  box.env.PATH = `${box.bin}:${prefix}/bin:${process.env.PATH}`;
  box.write('a.sh', `${SHEBANG}echo "$@"`);
  expect(box.out(['./a.sh', 'one'])).toBe('one');
  expect(fs.readFileSync(`${prefix}/bin/polyrun`, 'latin1').startsWith('#!')).toBe(false);
  expect(box.cached(['./a.sh', 'two', 'words'])).toBe('two words');
});
