import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, test, withBlock } from './support/sandbox';

function isAlive(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

function saveByRename(box, name, text) {
  fs.renameSync(box.write(`${name}~`, text), box.path(name));
}

test('watch reruns after a save in place, saves by rename and a change of a header', async ({ box }) => {
  box.need('cc');
  box.write('word.h', '#define WORD "header-1"');
  box.write('a.c', cPrinting('"one"'));
  const watch = box.start(['polyrun', 'watch', 'a.c']);
  await watch.sees('one\n');
  await watch.sees('a.c exited with status 0', 'stderr');
  box.write('a.c', cPrinting('"two"'));
  await watch.sees('two\n');
  saveByRename(box, 'a.c', cPrinting('"three"'));
  await watch.sees('three\n');
  saveByRename(box, 'a.c', cPrinting('WORD', '#include "word.h"'));
  await watch.sees('header-1\n');
  saveByRename(box, 'word.h', '#define WORD "header-2"');
  await watch.sees('header-2\n');
  watch.child.kill('SIGINT');
  expect(await watch.done).toMatchObject({ signal: 'SIGINT', stdout: 'one\ntwo\nthree\nheader-1\nheader-2\n' });
});

test('watch goes on after failed builds, a missing header and a missing script', async ({ box }) => {
  box.need('cc');
  box.write('lib/word.h', '#error broken');
  box.write('a.c', cPrinting('WORD', '#include "lib/word.h"'));
  const watch = box.start(['polyrun', 'watch', 'a.c']);
  await watch.sees(/broken[\s\S]*waiting for a change/, 'stderr');
  box.write('lib/word.h', '#define WORD "mended"');
  await watch.sees('mended\n');
  box.write('a.c', cPrinting('NEW', '#include "new.h"'));
  await watch.sees(/new\.h: No such[\s\S]*waiting for a change/, 'stderr');
  box.write('new.h', '#define NEW "added"');
  await watch.sees('added\n');
  fs.rmSync(box.path('a.c'));
  await watch.sees(/no such script[\s\S]*waiting for a change/, 'stderr');
  box.write('a.c', cPrinting('"back"'));
  await watch.sees('back\n');
});

test.for([[''], ["trap '' TERM"]])(
  'watch stops the last run and its children (%j), and again when it ends',
  async ([trap], { box }) => {
    const server = (word) => `${SHEBANG}${trap}\nsleep 600 &\necho "${word} $1 $$ $!"\nwait\n`;
    box.write('serve.sh', server('first'));
    const watch = box.start(['polyrun', 'watch', 'serve.sh', '--help']);
    const pidsOf = async (word) => {
      await watch.sees(new RegExp(`${word} --help .*\n`));
      return new RegExp(`${word} --help (.*)`).exec(watch.text.stdout)[1].split(' ');
    };
    const first = await pidsOf('first');
    expect(first.map(isAlive)).toEqual([true, true]);
    box.write('serve.sh', server('second'));
    const second = await pidsOf('second');
    expect(first.map(isAlive)).toEqual([false, false]);
    watch.child.kill('SIGTERM');
    expect((await watch.done).signal).toBe('SIGTERM');
    expect(second.map(isAlive)).toEqual([false, false]);
  },
);

test('watch sees files come into declared inputs, and not what the script writes', async ({ box }) => {
  const manifest = 'inputs: ["data/**/*.txt"]\nbuild: find "$POLYRUN_SCRIPT_DIR" -name "*.txt" | wc -l > count';
  box.write(
    'a.sh',
    withBlock('# ', `${manifest}\nrun: sh ./main.sh`, 'date > log; echo "count" $(cat "$POLYRUN_BUILD_DIR/count")'),
  );
  const watch = box.start(['polyrun', 'watch', 'a.sh']);
  await watch.sees('count 0\n');
  box.write('data/deep/a.txt', '');
  await watch.sees('count 1\n');
  box.write('data/deep/b.txt', '');
  await watch.sees('count 2\n');
  expect(watch.text.stdout).toBe('count 0\ncount 1\ncount 2\n');
});

test.for([
  ['python3', 'a.py', 'import helper', 'helper.py', (word) => `print("${word}")`],
  ['node', 'a.js', "require('./helper')", 'helper.js', (word) => `console.log("${word}")`],
])(
  'watch follows what %s imports, through a link to the script',
  async ([tool, name, code, helper, saying], { box }) => {
    box.need(tool);
    box.write(`real/${helper}`, saying('old'));
    fs.symlinkSync(box.write(`real/${name}`, SHEBANG + code), box.path(name));
    const watch = box.start(['polyrun', 'watch', name]);
    await watch.sees('old\n');
    box.write(`real/${helper}`, saying('newer'));
    await watch.sees('newer\n');
  },
);

test('watch does not run a build that an edit has overtaken', async ({ box }) => {
  const gate = box.gate();
  box.write('a.sh', withBlock('# ', `build: ${gate.command}\nrun: echo stale`));
  const watch = box.start(['polyrun', 'watch', 'a.sh']);
  await gate.reached();
  box.write('a.sh', 'echo fresh');
  await gate.open();
  await watch.sees('fresh\n');
  expect(watch.text.stdout).toBe('fresh\n');
});

test('watch refuses a pipe and a missing script', ({ box }) => {
  expect(box.fails(2, ['polyrun', 'watch', '-'])).toContain('cannot be watched');
  expect(box.fails(127, ['polyrun', 'watch', 'none.c'])).toContain('no such script');
});

test('Ctrl-Z and fg reach the run', async ({ box }) => {
  box.write('a.sh', 'echo $$; exec sleep 600');
  const watch = box.start(['polyrun', 'watch', 'a.sh']);
  await watch.sees('\n');
  const isStopped = (pid) => /\) T /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const states = () => [watch.child.pid, watch.text.stdout.trim()].map(isStopped);
  watch.child.kill('SIGTSTP');
  await expect.poll(states, { timeout: 60_000 }).toEqual([true, true]);
  watch.child.kill('SIGCONT');
  await expect.poll(states, { timeout: 60_000 }).toEqual([false, false]);
  watch.child.kill('SIGTERM');
  await watch.done;
});
