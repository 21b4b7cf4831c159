import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { cPrinting, SHEBANG, settle, test, which, withBlock } from '../support/sandbox';

const WITH_HEADER = cPrinting('WORD', '#include "w.h"');
const header = (word) => `#define WORD "${word}"\n`;

describe('new code runs after', () => {
  test('a same-size edit that keeps the mtime', async ({ box }) => {
    box.need('cc');
    box.write('a.c', cPrinting('"one" WORD', '#include "w.h"'));
    box.write('w.h', header('one'));
    await settle();
    expect(box.out(['./a.c'])).toBe('oneone');
    const edit = (file) => box.sh(`cp -p ${file} old; sed s/one/two/ old > ${file}; touch -r old ${file}; ./a.c`);
    expect(edit('w.h')).toBe('onetwo');
    expect(edit('a.c')).toBe('twotwo');
  });

  test('an older file is moved into place, or a link is pointed at one', ({ box }) => {
    box.need('cc');
    for (const word of ['one', 'two', 'three']) box.write(`${word}.c`, cPrinting(`"${word}"`));
    box.sh('touch -d 2001-01-01 two.c three.c; ln -s one.c a.c');
    expect(box.out(['./a.c'])).toBe('one');
    expect(box.sh('mv two.c one.c; ./a.c')).toBe('two');
    expect(box.sh('ln -sf three.c a.c; ./a.c')).toBe('three');
  });

  test('a link is pointed at the same text with other neighbours', ({ box }) => {
    box.need('cc');
    for (const word of ['one', 'two']) {
      box.write(`${word}/a.c`, WITH_HEADER);
      box.write(`${word}/w.h`, header(word));
    }
    expect(box.sh('ln -s one/a.c a.c; ./a.c; ln -sf two/a.c a.c; ./a.c')).toBe('one\ntwo');
  });

  test.for([
    ['a.c', cPrinting('"two"')],
    ['w.h', header('two')],
  ])('an edit of %s during the build', async ([file, text], { box }) => {
    const gate = box.gate();
    box.wrapCompiler('', `[ -z "$HOLD" ] || { ${gate.command}; }`);
    box.write('a.c', WITH_HEADER);
    box.write('w.h', header('one'));
    const first = box.start(['./a.c'], { env: { HOLD: '1' } });
    await gate.reached();
    box.write(file, text);
    await gate.open();
    expect((await first.done).stdout).toBe('one\n');
    expect(box.out(['./a.c'])).toBe('two');
  });

  test('a declared input is edited during the build and put back', async ({ box }) => {
    const gate = box.gate();
    const build = `[ -z "$HOLD" ] || { ${gate.command}; }; cp "$POLYRUN_SCRIPT_DIR/data" .; printf one > "$POLYRUN_SCRIPT_DIR/data"`;
    box.write('a', withBlock('# ', `inputs: [data]\nbuild: '${build}'\nrun: cat ./data`));
    box.write('data', 'one');
    const first = box.start(['./a'], { env: { HOLD: '1' } });
    await gate.reached();
    box.write('data', 'two');
    await gate.open();
    expect((await first.done).stdout).toBe('two');
    expect(box.out(['./a'])).toBe('one');
  });

  test('a changed CFLAGS, and each value keeps its build', ({ box }) => {
    box.wrapCompiler();
    box.write('a.c', cPrinting('WORD'));
    const flags = (word) => ({ env: { CFLAGS: `'-DWORD="${word}"'` } });
    for (const word of ['one', 'two']) expect(box.out(['./a.c'], flags(word))).toBe(word);
    for (const word of ['one', 'two']) expect(box.cached(['./a.c'], flags(word))).toBe(word);
    expect(box.compiles).toBe(2);
  });

  test('a change of a build-env variable, or of one that rustc read', ({ box }) => {
    box.need('rustc');
    box.write('a', withBlock('# ', `build-env: [WORD]\nbuild: echo "\${WORD-unset}" > out\nrun: cat ./out`));
    box.write('a.rs', `${SHEBANG}fn main() { println!("{}", option_env!("WORD").unwrap_or("unset")); }`);
    for (const script of ['./a', './a.rs']) {
      for (const WORD of ['one', '', undefined]) expect(box.out([script], { env: { WORD } })).toBe(WORD ?? 'unset');
    }
  });

  test.for([
    cPrinting('WORD'),
    withBlock('// ', 'build: cc main.c -o script', cPrinting('WORD').slice(SHEBANG.length)),
  ])('a replaced compiler (%#)', (text, { box }) => {
    box.write('a.c', text);
    for (const word of ['one', 'two']) {
      box.wrapCompiler(`'-DWORD="${word}"'`);
      expect(box.out(['./a.c'])).toBe(word);
    }
  });

  test('rustup is set to another toolchain', ({ box }) => {
    box.need('rustup');
    const real = box.sh('rustc --print sysroot');
    const env = { RUSTUP_HOME: box.path('rustup'), RUSTUP_TOOLCHAIN: undefined };
    box.write('a.rs', `${SHEBANG}fn main() { print!("{}", env!("WHICH")); }`);
    for (const name of ['one', 'two']) {
      box.write(`${name}/bin/rustc`, `#!/bin/sh\nWHICH=${name} exec '${real}/bin/rustc' "$@"`);
      box.sh(`mkdir ${name}/lib; rustup toolchain link ${name} ${name} 2>&1 && rustup default ${name} 2>&1`, { env });
      expect(box.out(['./a.rs'], { env })).toBe(name);
    }
    expect(box.out(['./a.rs'], { env: { ...env, RUSTUP_TOOLCHAIN: 'one' } })).toBe('one');
  });

  test('an input is added, edited or removed, all checked without Node once settled', async ({ box }) => {
    const build =
      'cd "$POLYRUN_SCRIPT_DIR"; cat $(find d g later -type f ! -name "*.no" 2>/dev/null | sort) > "$POLYRUN_BUILD_DIR/out"';
    box.write('a', withBlock('# ', `inputs: [d, "g/**/*.txt", later]\nbuild: '${build}'\nrun: cat ./out`));
    box.write('d/x/1', '1');
    box.write('g/2.txt', '2');
    await settle();
    expect(box.out(['./a'])).toBe('12');
    expect(box.cached(['./a'])).toBe('12');
    const changes = [
      ['printf 3 > d/x/3', '132'],
      ['mkdir g/n; printf 4 > g/n/4.txt', '1324'],
      ['rm d/x/1', '324'],
      ['printf 5 > later', '3245'],
    ];
    for (const [change, expected] of changes) expect(box.sh(`${change}; ./a`)).toBe(expected);
  });

  test('an input is added, and not after a file that the glob leaves out', ({ box }) => {
    box.write('a', withBlock('# ', 'inputs: ["g/**/*.txt"]\nbuild: echo built > out\nrun: cat ./out'));
    box.write('g/1.txt', '');
    box.sh('./a; touch g/ignored.no; ./a');
    expect(box.entries()).toHaveLength(1);
    box.sh('touch g/2.txt; ./a');
    expect(box.entries()).toHaveLength(2);
  });
});

describe('nothing is built after', () => {
  test('a touch, a future mtime or an undone edit', ({ box }) => {
    box.wrapCompiler();
    const versions = [
      ['a.c', WITH_HEADER, cPrinting('"other"')],
      ['w.h', header('one'), header('other')],
    ];
    for (const [file, text] of versions) box.write(file, text);
    expect(box.sh('./a.c; touch a.c w.h; ./a.c; touch -d 2099-01-01 a.c w.h; ./a.c; ./a.c')).toBe('one\none\none\none');
    expect(box.compiles).toBe(1);
    for (const [file, text, edited] of versions) {
      box.write(file, edited);
      expect(box.out(['./a.c'])).toBe('other');
      box.write(file, text);
      expect(box.out(['./a.c'])).toBe('one');
    }
    expect(box.compiles).toBe(3);
  });

  test('copying a self-contained script, which then knows its new place', ({ box }) => {
    box.wrapCompiler();
    const text = cPrinting('getenv("POLYRUN_SCRIPT")', '#include <stdlib.h>');
    for (const folder of ['x', 'y'])
      expect(box.out([box.write(`${folder}/a.c`, text)])).toBe(box.path(`${folder}/a.c`));
    expect(box.compiles).toBe(1);
  });

  test('a change of PATH, or the removal of the compiler', ({ box }) => {
    box.wrapCompiler();
    box.write('a.c', cPrinting('"one"'));
    box.out(['./a.c']);
    fs.rmSync(`${box.bin}/cc`);
    expect(box.polyrun('run', 'a.c')).toBe('one');
    expect(box.out(['./a.c'], { env: { PATH: box.pathWith() } })).toBe('one');
    expect(box.entries()).toHaveLength(1);
  });

  test('the cache is restored from an archive', ({ box }) => {
    box.wrapCompiler();
    box.write('a.c', cPrinting('"one"'));
    expect(box.sh('./a.c; cd ..; tar cf c.tar cache; rm -r cache; tar xf c.tar; work/a.c')).toBe('one\none');
    expect(box.compiles).toBe(1);
  });
});

test("a copy that bakes in the script's place gets its own build", ({ box }) => {
  box.need('rustc');
  const text = `${SHEBANG}fn main() { print!(env!("POLYRUN_SCRIPT_DIR")); }`;
  for (const folder of ['x', 'y']) expect(box.out([box.write(`${folder}/a.rs`, text)])).toBe(box.path(folder));
});

test('explain names what makes the next run build', ({ box }) => {
  box.wrapCompiler();
  box.write('a.c', WITH_HEADER);
  box.write('w.h', header('one'));
  const reasons = (env) =>
    JSON.parse(box.out(['polyrun', 'explain', '--json', 'a.c'], { env })).reasons.map(({ kind, name }) => [kind, name]);
  expect(reasons()).toEqual([['new', undefined]]);
  box.out(['./a.c']);
  const fresh = {
    format: 'none',
    recipe: 'c',
    will_build: false,
    inputs: [box.path('w.h')],
    commands: [expect.stringMatching(/^cc -O2/)],
  };
  expect(box.json('explain', '--json', 'a.c')).toMatchObject(fresh);
  expect(reasons({ CFLAGS: '-g' })).toEqual([['variable', 'CFLAGS']]);
  box.write('w.h', header('two'));
  box.wrapCompiler('-g');
  expect(reasons()).toEqual([
    ['tool', `${box.bin}/cc`],
    ['input', box.path('w.h')],
  ]);
  box.write('a.c', cPrinting('"x"'));
  expect(box.polyrun('explain', 'a.c')).toMatch(/next run: +builds, because the script changed/);
  expect(box.compiles).toBe(1);
});

test('in any sequence of edits, copies, damage and cleans, a run prints what the source says', ({ box }) => {
  box.context.skip(!which('cc'), 'needs cc');
  const place = fc.constantFrom('x', 'y');
  const file = fc.constantFrom('a.c', 'w.h');
  const action = fc.oneof(
    fc.tuple(fc.constant('edit'), place, file, fc.integer({ min: 0, max: 3 })),
    fc.tuple(fc.constantFrom('undo', 'touch', 'copy'), place, file),
    fc.tuple(fc.constant('damage'), fc.nat(), fc.constantFrom('delete', 'truncate', 'garble'), fc.nat()),
    fc.tuple(fc.constant('clean'), fc.constantFrom([], ['x/a.c'], ['y/a.c'])),
    { weight: 3, arbitrary: fc.tuple(fc.constant('run'), place) },
  );
  // Odd versions of the script include the header, and even ones are self-contained.
  const textOf = (name, n) =>
    name === 'w.h' ? header(n) : n % 2 ? cPrinting(`"${n}" WORD`, '#include "w.h"') : cPrinting(`"${n}"`);
  const history = { 'x/a.c': [1], 'x/w.h': [0], 'y/a.c': [1], 'y/w.h': [1] };
  const save = (key) => fs.utimesSync(box.write(key, textOf(key.slice(2), history[key].at(-1))), 1000, 1000);
  const steps = {
    edit: (at, name, version) => history[`${at}/${name}`].push(version) && save(`${at}/${name}`),
    undo: (at, name) =>
      history[`${at}/${name}`].length > 1 && history[`${at}/${name}`].pop() + 1 && save(`${at}/${name}`),
    touch: (at, name) => fs.utimesSync(box.path(`${at}/${name}`), new Date(), new Date()),
    copy: (at, name) => steps.edit(at === 'x' ? 'y' : 'x', name, history[`${at}/${name}`].at(-1)),
    damage: (pick, how, offset) => {
      const files = fs.existsSync(box.cache) ? box.cacheFiles() : [];
      if (files.length > 0) box.damage(files[pick % files.length], how, offset);
    },
    clean: (scripts) => box.polyrun('cache', 'clean', ...scripts),
    run: (at) => {
      const [script, word] = [history[`${at}/a.c`].at(-1), history[`${at}/w.h`].at(-1)];
      expect(box.out([`${at}/a.c`])).toBe(script % 2 ? `${script}${word}` : `${script}`);
    },
  };
  const holds = (actions) => {
    fs.rmSync(box.cache, { recursive: true, force: true });
    for (const key of Object.keys(history)) history[key].splice(1) && save(key);
    for (const [name, ...words] of actions) steps[name](...words);
  };
  fc.assert(fc.property(fc.array(action, { minLength: 30, maxLength: 40 }), holds), {
    seed: 20,
    numRuns: process.env.SLOW_TESTS ? 8 : 3,
  });
});

test("Python's neighbours are never taken from __pycache__, and none is written", ({ box }) => {
  box.need('python3');
  const options = { env: { PYTHONDONTWRITEBYTECODE: '' } };
  box.write('a.py', `${SHEBANG}import sys\nfrom pack import part\nprint(part.n)\nassert not sys.argv[1:]\n`);
  box.fails(1, ['./a.py'], options);
  for (const n of ['1', '2']) {
    fs.utimesSync(box.write('pack/part.py', `n = ${n}`), 1000, 1000);
    expect(box.out(['./a.py'], options)).toBe(n);
  }
  expect([box.list(), box.list('pack')]).toEqual([['a.py', 'pack'], ['part.py']]);
  expect(box.fails(1, ['./a.py', 'x'], options).match(/File .*/g)).toEqual([
    `File "${box.dir}/./a.py", line 5, in <module>`,
  ]);
});
