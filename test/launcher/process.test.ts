// The process is the script's own, on the first run and on a cached one.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { cPrinting, SHEBANG, test, withBlock } from '../support/sandbox';

const PROBE = `${SHEBANG}#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <fcntl.h>
#include <unistd.h>
extern char **environ;
int main(int argc, char **argv) {
  const char *ask = getenv("ASK");
  if (!strcmp(ask, "pid")) printf("%d", getpid());
  if (!strcmp(ask, "status")) return 42;
  if (!strcmp(ask, "signal")) raise(SIGUSR2);
  if (!strcmp(ask, "stdin")) for (int c; (c = getchar()) != EOF;) putchar(c);
  if (!strcmp(ask, "fds")) for (int fd = 0; fd < 64; fd++) if (fcntl(fd, F_GETFD) >= 0) printf("%d:%x ", fd, fcntl(fd, F_GETFL) & O_NONBLOCK);
  if (!strcmp(ask, "name")) printf("%s", argv[0]);
  if (!strcmp(ask, "args")) for (int i = 1; i < argc; i++) { for (char *c = argv[i]; *c; c++) printf("%02x", *c & 255); putchar(','); }
  if (!strcmp(ask, "ignored")) for (int s = 1; s < 32; s++) if (s != SIGKILL && s != SIGSTOP && signal(s, SIG_DFL) == SIG_IGN) printf("%d ", s);
  if (!strcmp(ask, "env")) for (char **e = environ; *e; e++) puts(*e);
}
`;

describe.for(['first', 'cached'])('on a %s run', (kind) => {
  const probe = (box, ask) => {
    box.need('cc');
    box.write('p.c', PROBE);
    if (kind === 'cached') box.out(['./p.c'], { env: { ASK: 'nothing' } });
    return { env: { ASK: ask } };
  };

  test('the process id is kept', ({ box }) => {
    const { pid, stdout } = box.run(['./p.c'], probe(box, 'pid'));
    expect(stdout).toBe(String(pid));
  });

  test('the exit status is its own', ({ box }) => {
    expect(box.fails(42, ['./p.c'], probe(box, 'status'))).toBe('');
  });

  test('so is death by a signal', ({ box }) => {
    expect(box.run(['./p.c'], probe(box, 'signal')).signal).toBe('SIGUSR2');
  });

  test('standard input is untouched', ({ box }) => {
    expect(box.out(['./p.c'], { ...probe(box, 'stdin'), input: 'a\nb' })).toBe('a\nb');
  });

  test('extra descriptors stay, closed ones stay closed, and none is added', ({ box }) => {
    expect(box.sh('./p.c 3</dev/null 9</dev/null 20</dev/null <&- | cat', probe(box, 'fds'))).toBe(
      '1:0 2:0 3:0 9:0 20:0 ',
    );
  });

  test('argv[0] is the path as it was invoked', ({ box }) => {
    expect(box.out(['../work/./p.c'], probe(box, 'name'))).toBe('../work/./p.c');
  });

  test('arguments arrive byte for byte', ({ box }) => {
    const line = String.raw`polyrun run p.c -- --help '' $'\xff\xfe' --force`;
    const options = probe(box, 'args');
    if (kind === 'cached') box.sh('polyrun run p.c', options);
    expect(box.sh(line, options)).toBe('2d2d,2d2d68656c70,,fffe,2d2d666f726365,');
  });

  test('ignored signals stay ignored, and no other is', ({ box }) => {
    const options = probe(box, 'ignored');
    const ignoring = (program) => box.sh(`trap '' HUP CHLD; exec ${program}`, options);
    expect(ignoring('./p.c')).toBe(ignoring(box.polyrun('cache', 'get', 'program', 'p.c')));
  });

  test('the environment gains three variables and loses a stale one', ({ box }) => {
    probe(box);
    const env = {
      PATH: box.env.PATH,
      HOME: box.dir,
      POLYRUN_CACHE_DIR: box.cache,
      ASK: 'env',
      NODE_OPTIONS: '--bad',
      'odd.name': 'x',
    };
    const given = Object.entries(env).map((pair) => pair.join('='));
    const seen = box.out(['env', '-i', ...given, 'POLYRUN_SCRIPT=old', 'POLYRUN_SETUP_DIR=old', './p.c']).split('\n');
    const folder = box.polyrun('cache', 'get', 'build_dir', 'p.c');
    const gained = [
      `POLYRUN_SCRIPT=${box.path('p.c')}`,
      `POLYRUN_SCRIPT_DIR=${box.dir}`,
      `POLYRUN_BUILD_DIR=${folder}`,
    ];
    expect(seen.sort()).toEqual([...given, ...gained].sort());
  });
});

test('three runs build once; an edit, --force and each clean build again', ({ box }) => {
  box.wrapCompiler();
  box.write('a.c', cPrinting('"one"'));
  for (const _ of [1, 2, 3]) expect(box.out(['./a.c'])).toBe('one');
  expect(box.compiles).toBe(1);
  box.write('a.c', cPrinting('"two"'));
  const triggers = [
    'true',
    'polyrun cache clean a.c',
    'polyrun cache clean',
    'polyrun --force a.c',
    'POLYRUN_FORCE=1 ./a.c',
  ];
  for (const [index, trigger] of triggers.entries()) {
    box.sh(trigger);
    expect(box.out(['./a.c'])).toBe('two');
    expect(box.compiles, trigger).toBe(index + 2);
  }
});

test('a cached run starts only the script, however its path is spelt', ({ box }) => {
  box.need('cc');
  box.write('a.c', cPrinting('"hi"'));
  box.polyrun('build', 'a.c');
  expect(box.traced(['./a.c']).programs).toEqual(['a.c', 'polyrun', 'script']);
  expect(box.cached([box.path('a.c')], { cwd: '/' })).toBe('hi');
  expect(box.cached(['polyrun', 'a.c'])).toBe('hi');
});

test('options in a shebang, and a name without its extension, are cached too', ({ box }) => {
  box.need('cc');
  box.write('a.c', cPrinting('"hi"').replace('env polyrun', 'env -S polyrun --debug'));
  for (const words of [['./a.c'], ['polyrun', 'a']]) {
    box.out(words);
    expect(box.cached(words)).toBe('hi');
  }
  box.write('a.sh', 'echo rival');
  expect(box.fails(2, ['polyrun', 'a'])).toContain('a.c or a.sh');
});

test('a script named like a command never takes the command over', ({ box }) => {
  box.write('build', withBlock('# ', 'lang: sh', 'echo script'));
  box.write('a.sh', 'echo other');
  expect(box.out(['./build'])).toBe('script');
  expect(box.polyrun('build', 'a.sh')).toBe('');
  expect(box.polyrun('run', 'build')).toBe('script');
});

test('a build gets no standard input, and does get the Node settings', ({ box }) => {
  box.write('a', withBlock('# ', 'build: cat > got; echo "$NODE_OPTIONS" >> got\nrun: cat ./got -'));
  expect(box.out(['./a'], { input: 'mine', env: { NODE_OPTIONS: '--bad' } })).toBe('--bad\nmine');
});

test('an interpreter is found on PATH at each run', ({ box }) => {
  box.need('python3');
  box.write('a.py', `${SHEBANG}print("real")`);
  expect(box.out(['./a.py'])).toBe('real');
  box.write(`${box.bin}/python3`, '#!/bin/sh\necho other');
  expect(box.cached(['./a.py'])).toBe('other');
});

test('with no HOME and no Node on PATH, a build still works', ({ box }) => {
  box.write('a.sh', `${SHEBANG}echo hi`);
  expect(box.out(['env', '-i', `PATH=${box.pathWith('sh')}`, `POLYRUN_CACHE_DIR=${box.cache}`, './a.sh'])).toBe('hi');
});

test('the cache is under XDG_CACHE_HOME by default', ({ box }) => {
  box.context.skip(process.platform !== 'linux', 'needs Linux');
  const options = { env: { POLYRUN_CACHE_DIR: '', XDG_CACHE_HOME: box.path('x') } };
  box.write('a.sh', `${SHEBANG}echo hi`);
  box.out(['./a.sh'], options);
  expect(box.cached(['./a.sh'], options)).toBe('hi');
  expect(box.out(['polyrun', 'cache', 'dir'], options)).toBe(box.path('x/polyrun'));
  expect(fs.existsSync(box.path('x/polyrun/CACHEDIR.TAG'))).toBe(true);
});

test('a slow build shows progress on a terminal and wipes it', async ({ box }) => {
  box.need('script');
  const gate = box.gate();
  box.write('a', withBlock('# ', `build: echo Compiling things; ${gate.command}\nrun: echo done`));
  const run = box.start(['script', '-qec', './a', '/dev/null'], { env: { TERM: 'xterm' } });
  await gate.reached();
  await run.sees(/building \.\/a \(\d+ s\) +Compiling things/);
  await gate.open();
  expect((await run.done).stdout.endsWith('\r\x1b[Kdone\r\n')).toBe(true);
});
