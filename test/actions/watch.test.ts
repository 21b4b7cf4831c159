import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, test, withBlock } from '../support/sandbox';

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

test('watch sees an edit that sends no event, and edits in a folder that was replaced', async ({ box }) => {
  box.write('a.js', "require('./deep/er/helper')");
  const save = (name, word) => box.write(name, `console.log("${word}")`);
  fs.linkSync(save('deep/er/helper.js', 'one'), box.path('../other-name'));
  const watch = box.start(['polyrun', 'watch', 'a.js']);
  await watch.sees('exited with status 0', 'stderr');
  // By now the first look is over.
  await pause(300);
  save('../other-name', 'two');
  await watch.sees('two\n');
  save('new/er/helper.js', 'two');
  box.sh('mv deep old && mv new deep');
  await pause(300);
  save('deep/er/helper.js', 'three');
  await watch.sees('three\n');
});

test.for(['a.sh', 'word'])(
  'watch runs no build that an edit of %s has overtaken, however many in a row',
  async (name, { box }) => {
    const gate = box.gate();
    const build = `cat "$POLYRUN_SCRIPT_DIR/word" main.sh | grep -o 'v[0-9]' > said; ${gate.command}`;
    const script = withBlock('# ', `inputs: [word]\nbuild: ${JSON.stringify(build)}\nrun: cat ./said`);
    const save = (word) => box.write(name, (name === 'word' ? '' : script) + word);
    box.write('word', '');
    box.write('a.sh', script);
    save('v1');
    const watch = box.start(['polyrun', 'watch', 'a.sh']);
    for (const word of ['v2', 'v3', undefined]) {
      await gate.reached();
      if (word) save(word);
      await gate.open();
    }
    await watch.sees('v3\n');
    expect(watch.text.stdout).toBe('v3\n');
  },
);

test('watch takes a fix that is saved while the build is failing', async ({ box }) => {
  const gate = box.gate();
  const build = `cp "$POLYRUN_SCRIPT_DIR/in/word" . || { ${gate.command}; exit 1; }`;
  box.write('a.sh', withBlock('# ', `inputs: [in]\nbuild: ${build}\nrun: cat ./word`));
  const watch = box.start(['polyrun', 'watch', 'a.sh']);
  await gate.reached();
  box.write('in/word', 'mended');
  await gate.open();
  await watch.sees('mended');
});

test.for([
  ['rustc', 'a.rs', 'mod util; fn main() { util::f() }', 'util/mod.rs', 'oops', 'pub fn f() { println!("mended") }'],
  ['cc', 'a.c', cPrinting('W', '#include "inc/w.h"'), 'inc/w.h', undefined, '#define W "mended"'],
  ['python3', 'a.py', 'if 1: from pack import (\n  part)', 'pack/part.py', undefined, 'print("mended")'],
  ['python3', 'many', '### py polyrun\nimport part\n', 'part.py', 'oops', 'print("mended")'],
  ['node', 'a.js', "require('./part')", 'part.js', undefined, 'console.log("mended")'],
])(
  'after a first failure of %s on %s, watch sees the cure and not its own log',
  async ([tool, name, code, other, broken, mended], { box }) => {
    box.need(tool);
    box.write(name, code);
    if (broken) box.write(other, broken);
    const watch = box.start(['bash', '-c', 'exec polyrun watch "$0" 2> >(tee log.txt >&2)', name]);
    await watch.sees('waiting for a change', 'stderr');
    box.write(other, mended);
    await watch.sees('mended\n');
    expect(watch.text.stderr.match(/polyrun: .* changed/g)).toEqual([`polyrun: ${other} changed`]);
  },
);

test('watch stops what a finished run left behind', async ({ box }) => {
  box.write('a.sh', 'sleep 600 &\necho $!');
  const watch = box.start(['polyrun', 'watch', 'a.sh']);
  await watch.sees('exited with status 0', 'stderr');
  const left = watch.text.stdout.trim();
  expect(isAlive(left)).toBe(true);
  box.write('a.sh', 'echo next');
  await watch.sees('next');
  expect(isAlive(left)).toBe(false);
});

test("on a terminal the run has /dev/tty, and a stopped run's raw mode is undone", async ({ box }) => {
  box.need('script');
  box.write('a.sh', 'stty raw < /dev/tty && echo is-raw; exec sleep 600');
  const watch = box.start(['script', '-qec', 'exec polyrun watch a.sh', '/dev/null']);
  await watch.sees('is-raw');
  box.write('a.sh', "stty -a | grep -o '.icanon'");
  await watch.sees(/\sicanon[\s\S]*waiting/);
  watch.child.stdin.write('\x03');
  expect((await watch.done).status).toBe(130);
});

test.for([[[]], [['watch']]])("ending polyrun %j in a build ends the build's children", async ([words], { box }) => {
  const gate = box.gate();
  box.write('a.sh', withBlock('# ', `build: sleep 600 & echo $! > ${box.path('pid')}; ${gate.command}`));
  const run = box.start(['polyrun', ...words, 'a.sh']);
  await gate.reached();
  run.child.kill('SIGTERM');
  await expect.poll(() => isAlive(box.read('pid').trim()), { timeout: 60_000 }).toBe(false);
});

test('watch refuses a pipe, a wrong option and a missing script', ({ box }) => {
  expect(box.fails(2, ['polyrun', 'watch', '-'])).toContain('cannot be watched');
  box.write('a.sh', '');
  expect(box.fails(2, ['polyrun', 'watch', '--lang', 'none', 'a.sh'])).toContain('unknown language');
  expect(box.fails(127, ['polyrun', 'watch', 'none.c'])).toContain('no such script');
});

test('watch test reruns the tests, and a script called test is still watched', async ({ box }) => {
  box.need('python3');
  const withTest = (value) =>
    `import unittest\nclass T(unittest.TestCase):\n  def test_it(self): self.assertEqual(1, ${value})\n`;
  box.write('test.py', withTest(2));
  const tests = box.start(['polyrun', 'watch', 'test', '--offline', 'test.py']);
  await tests.sees(/FAILED[\s\S]*waiting/, 'stderr');
  box.write('test.py', withTest(1));
  await tests.sees(/\nOK\n/, 'stderr');
  box.write('test', `${SHEBANG}# --- polyrun\n# lang: sh\n# ---\necho "got $1"`);
  await box.start(['polyrun', 'watch', 'test', 'test.py']).sees('got test.py');
});
